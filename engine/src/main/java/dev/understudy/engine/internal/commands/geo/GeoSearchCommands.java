package dev.understudy.engine.internal.commands.geo;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.GeoCell;
import dev.understudy.engine.internal.data.GeoCover;
import dev.understudy.engine.internal.data.GeoPoint;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finding the places in a circle, a box or a polygon. */
public final class GeoSearchCommands {
    private static final Keys WITH_DESTINATIONS = Keys.FIRST.and(GeoSearchCommands::destinations);

    public static final List<Command> ROWS = List.of(
            new Command("geosearch", -7, Keys.FIRST, call -> geosearch(call, 1, null), READONLY),
            new Command("geosearchstore", -8, Keys.FIRST_TWO, call -> geosearch(call, 2, call.arg(1)), WRITE, DENYOOM),
            new Command("georadius", -6, WITH_DESTINATIONS, call -> georadius(call, false), WRITE, DENYOOM),
            new Command("georadius_ro", -6, Keys.FIRST, call -> georadius(call, false), READONLY),
            new Command("georadiusbymember", -5, WITH_DESTINATIONS, call -> georadius(call, true), WRITE, DENYOOM),
            new Command("georadiusbymember_ro", -5, Keys.FIRST, call -> georadius(call, true), READONLY));

    private static final int FIRST_OPTION = 5;

    private record Hit(Member member, GeoPoint place, double meters) {}

    private GeoSearchCommands() {}

    /**
     * GEOSEARCH key FROMMEMBER member | FROMLONLAT longitude latitude BYRADIUS radius unit | BYBOX width height unit,
     * or GEOSEARCH key BYPOLYGON count longitude latitude [...], and then [ASC | DESC] [COUNT count [ANY]] [WITHCOORD] [WITHDIST] [WITHHASH], GEOSEARCHSTORE destination key ... [STOREDIST]
     */
    private static Reply geosearch(Call call, int sourceIndex, byte @Nullable [] destination) {
        SortedSetValue places = call.db().source(call.arg(sourceIndex), SortedSetValue.class);
        return answer(call, GeoQuery.ofSearch(call, places, destination), places, "geosearchstore");
    }

    /**
     * GEORADIUS key longitude latitude radius unit, GEORADIUSBYMEMBER key member radius unit, and then [WITHCOORD]
     * [WITHDIST] [WITHHASH] [COUNT count [ANY]] [ASC | DESC] [STORE key | STOREDIST key]
     */
    private static Reply georadius(Call call, boolean byMember) {
        SortedSetValue places = call.db().source(call.arg(1), SortedSetValue.class);
        return answer(call, GeoQuery.ofRadius(call, places, byMember), places, "georadiusstore");
    }

    private static Reply answer(Call call, GeoQuery query, @Nullable SortedSetValue places, String storeEvent) {
        List<Hit> hits = places == null ? List.of() : arrange(query, find(query, places));
        if (query.destination == null) {
            return new Reply.Array(
                    hits.stream().map(hit -> describe(call, query, hit)).toList());
        }
        List<Member> members = hits.stream()
                .map(hit -> query.storesDistances ? new Member(hit.member.key(), hit.meters / query.unit) : hit.member)
                .toList();
        call.db().store(query.destination, SortedSetValue.of(members, call.config()), EventClass.ZSET, storeEvent);
        return Reply.integer(members.size());
    }

    private static List<Hit> find(GeoQuery query, SortedSetValue places) {
        long enough = query.any ? query.count : Long.MAX_VALUE;
        List<Hit> hits = new ArrayList<>();
        for (GeoCell cell : GeoCover.of(query.centre, query.shape)) {
            double min = cell.minScore();
            double end = cell.endScore();
            Iterator<Member> members = places.iteratorAfter(member -> member.score() < min);
            while (hits.size() < enough && members.hasNext()) {
                Member member = members.next();
                if (member.score() >= end) {
                    break;
                }
                GeoPoint place = GeoCell.pointOf(member.score());
                if (query.shape.contains(query.centre, place)) {
                    hits.add(new Hit(member, place, query.centre.metersTo(place)));
                }
            }
        }
        return hits;
    }

    private static List<Hit> arrange(GeoQuery query, List<Hit> hits) {
        if (query.order != GeoQuery.Order.UNSORTED) {
            Comparator<Hit> nearestFirst = Comparator.comparingDouble(Hit::meters);
            hits.sort(query.order == GeoQuery.Order.ASC ? nearestFirst : nearestFirst.reversed());
        }
        return query.count == 0 ? hits : hits.subList(0, (int) Math.min(query.count, hits.size()));
    }

    private static Reply describe(Call call, GeoQuery query, Hit hit) {
        Reply name = Reply.bulk(hit.member.key());
        if (query.details.isEmpty()) {
            return name;
        }
        List<Reply> parts = new ArrayList<>(List.of(name));
        for (GeoQuery.Detail detail : query.details) {
            parts.add(
                    switch (detail) {
                        case WITHDIST -> GeoNotation.distance(hit.meters / query.unit);
                        case WITHHASH -> Reply.integer((long) hit.member.score());
                        case WITHCOORD -> GeoNotation.coordinates(call, hit.place);
                    });
        }
        return new Reply.Array(parts);
    }

    private static List<byte[]> destinations(byte[][] arguments) {
        List<byte[]> keys = new ArrayList<>();
        int next = FIRST_OPTION;
        while (next + 1 < arguments.length) {
            byte[] option = arguments[next++];
            if (Ascii.equalsIgnoreCase(option, "STORE") || Ascii.equalsIgnoreCase(option, "STOREDIST")) {
                keys.add(arguments[next++]);
            }
        }
        return keys;
    }
}
