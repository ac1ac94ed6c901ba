package dev.understudy.engine.internal.commands.geo;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.commands.sortedset.AddCommands;
import dev.understudy.engine.internal.commands.sortedset.AddCommands.Option;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.GeoCell;
import dev.understudy.engine.internal.data.GeoPoint;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Adding places, and asking about them by name. */
public final class GeoCommands {
    public static final List<Command> ROWS = List.of(
            new Command("geoadd", -5, Keys.FIRST, GeoCommands::geoadd, WRITE, DENYOOM),
            new Command("geopos", -2, Keys.FIRST, GeoCommands::geopos, READONLY),
            new Command("geohash", -2, Keys.FIRST, GeoCommands::geohash, READONLY),
            new Command("geodist", -4, Keys.FIRST, GeoCommands::geodist, READONLY));

    private static final List<Option> ADD_OPTIONS = List.of(Option.NX, Option.XX, Option.CH);

    private GeoCommands() {}

    /** GEOADD key [NX | XX] [CH] longitude latitude member [longitude latitude member ...] */
    private static Reply geoadd(Call call) {
        Set<Option> options = EnumSet.noneOf(Option.class);
        int first = Option.parse(call, ADD_OPTIONS, options);
        int rest = call.count() - first;
        call.requireSyntax(rest != 0 && rest % 3 == 0 && !(options.contains(Option.NX) && options.contains(Option.XX)));
        double[] scores = new double[rest / 3];
        Arrays.setAll(scores, i -> GeoCell.scoreOf(GeoNotation.point(call, first + 3 * i)));
        return AddCommands.addAll(call, options, scores, i -> call.arg(first + 3 * i + 2));
    }

    /** GEOPOS key [member ...] */
    private static Reply geopos(Call call) {
        return describeEach(call, place -> GeoNotation.coordinates(call, place), Reply.Nil.ARRAY);
    }

    /** GEOHASH key [member ...] */
    private static Reply geohash(Call call) {
        return describeEach(call, place -> Reply.bulk(GeoCell.textOf(place)), Reply.Nil.BULK);
    }

    /** GEODIST key member1 member2 [M | KM | FT | MI] */
    private static Reply geodist(Call call) {
        call.requireSyntax(call.count() <= 5);
        double unit = call.count() == 5 ? GeoNotation.unit(call, 4) : 1;
        SortedSetValue set = call.db().get(call.arg(1), SortedSetValue.class);
        GeoPoint from = GeoNotation.placeOf(set, call.arg(2));
        GeoPoint to = GeoNotation.placeOf(set, call.arg(3));
        return from == null || to == null ? Reply.Nil.BULK : GeoNotation.distance(from.metersTo(to) / unit);
    }

    private static Reply describeEach(Call call, Function<GeoPoint, Reply> description, Reply ifMissing) {
        SortedSetValue set = call.db().get(call.arg(1), SortedSetValue.class);
        return Members.each(call, name -> {
            GeoPoint place = GeoNotation.placeOf(set, name);
            return place == null ? ifMissing : description.apply(place);
        });
    }
}
