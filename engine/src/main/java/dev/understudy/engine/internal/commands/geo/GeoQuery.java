package dev.understudy.engine.internal.commands.geo;

import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.GeoPoint;
import dev.understudy.engine.internal.data.GeoShape;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The arguments of a search for places, in any of its forms. */
final class GeoQuery {
    /** What a reply can give with each name, in the order it does. */
    enum Detail {
        WITHDIST,
        WITHHASH,
        WITHCOORD
    }

    /** The order of the places, by distance. */
    enum Order {
        UNSORTED,
        ASC,
        DESC
    }

    /** Stands in for a member of a missing key, where there is nothing to find from any centre. */
    private static final GeoPoint ANYWHERE = new GeoPoint(0, 0);

    private final Call call;
    private final @Nullable SortedSetValue places;
    private int next;
    private @Nullable String centreOption;
    private @Nullable String shapeOption;

    GeoPoint centre = ANYWHERE;
    GeoShape shape = new GeoShape.Circle(0);
    double unit = 1;
    final Set<Detail> details = EnumSet.noneOf(Detail.class);
    Order order = Order.UNSORTED;
    /** 0 for no limit. */
    long count;

    boolean any;
    byte @Nullable [] destination;
    boolean storesDistances;

    private GeoQuery(Call call, @Nullable SortedSetValue places, int afterKeys) {
        this.call = call;
        this.places = places;
        this.next = afterKeys;
    }

    /** Reads GEORADIUS or GEORADIUSBYMEMBER. */
    static GeoQuery ofRadius(Call call, @Nullable SortedSetValue places, boolean byMember) {
        GeoQuery query = new GeoQuery(call, places, 2);
        if (byMember) {
            query.readMember();
        } else {
            query.readPoint();
        }
        if (byMember && places == null) {
            query.next += 2; // Redis does not even check the radius then.
        } else {
            query.readCircle();
        }
        query.readOptions(query::readRadiusOption, "STORE option in GEORADIUS");
        return query.settled();
    }

    /** Reads GEOSEARCH, or with a destination GEOSEARCHSTORE. */
    static GeoQuery ofSearch(Call call, @Nullable SortedSetValue places, byte @Nullable [] destination) {
        GeoQuery query = new GeoQuery(call, places, destination == null ? 2 : 3);
        query.destination = destination;
        query.readOptions(query::readSearchOption, "GEOSEARCHSTORE");
        if (query.centreOption == null || query.shapeOption == null) {
            String shapes = call.has(Feature.POLYGON_SEARCH) ? "BYRADIUS, BYBOX and BYPOLYGON" : "BYRADIUS and BYBOX";
            String choice = query.centreOption == null ? "FROMMEMBER or FROMLONLAT" : shapes;
            throw new CommandException("ERR exactly one of " + choice + " can be specified for " + call.text(0));
        }
        return query.settled();
    }

    private void readOptions(Consumer<String> otherOption, String storeName) {
        while (next < call.count()) {
            String option = call.keyword(next++);
            switch (option) {
                case "WITHDIST", "WITHHASH", "WITHCOORD" -> details.add(Detail.valueOf(option));
                case "ASC", "DESC" -> order = Order.valueOf(option);
                case "ANY" -> any = true;
                case "COUNT" -> count = call.integerInRange(take(1), 1, Long.MAX_VALUE, "ERR COUNT must be > 0");
                default -> otherOption.accept(option);
            }
        }
        if (destination != null && !details.isEmpty()) {
            throw new CommandException(
                    "ERR " + storeName + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
    }

    private void readRadiusOption(String option) {
        call.requireSyntax((option.equals("STORE") || option.equals("STOREDIST"))
                && call.command().has(WRITE));
        destination = call.arg(take(1));
        storesDistances = option.equals("STOREDIST");
    }

    private void readSearchOption(String option) {
        switch (option) {
            case "FROMMEMBER" -> centreOption = readChoice(centreOption, option, this::readMember);
            case "FROMLONLAT" -> centreOption = readChoice(centreOption, option, this::readPoint);
            case "BYRADIUS" -> shapeOption = readChoice(shapeOption, option, this::readCircle);
            case "BYBOX" -> shapeOption = readChoice(shapeOption, option, this::readBox);
            case "BYPOLYGON" -> {
                call.requireSyntax(call.has(Feature.POLYGON_SEARCH));
                centreOption = readChoice(centreOption, option, () -> {}); // A polygon has a centre of its own.
                shapeOption = readChoice(shapeOption, option, this::readPolygon);
            }
            default -> {
                call.requireSyntax(option.equals("STOREDIST") && destination != null);
                storesDistances = true;
            }
        }
    }

    /** An option may come twice, but not after its alternative. */
    private String readChoice(@Nullable String chosen, String option, Runnable read) {
        call.requireSyntax(chosen == null || chosen.equals(option));
        read.run();
        return option;
    }

    private void readPoint() {
        centre = GeoNotation.point(call, take(2));
    }

    private void readMember() {
        GeoPoint place = GeoNotation.placeOf(places, call.arg(take(1)));
        if (place == null && places != null) {
            throw new CommandException(
                    call.has(Feature.GEO_NAMES_MISSING_MEMBER)
                            ? "ERR member " + call.text(next - 1) + " does not exist"
                            : "ERR could not decode requested zset member");
        }
        centre = place == null ? ANYWHERE : place;
    }

    private void readCircle() {
        int index = take(2);
        double radius = call.real(index, "ERR need numeric radius");
        if (radius < 0) {
            throw new CommandException("ERR radius cannot be negative");
        }
        unit = GeoNotation.unit(call, index + 1);
        shape = new GeoShape.Circle(radius * unit);
    }

    private void readBox() {
        int index = take(3);
        double width = call.real(index, "ERR need numeric width");
        double height = call.real(index + 1, "ERR need numeric height");
        if (width < 0 || height < 0) {
            throw new CommandException("ERR height or width cannot be negative");
        }
        unit = GeoNotation.unit(call, index + 2);
        shape = new GeoShape.Box(width * unit / 2, height * unit / 2);
    }

    private void readPolygon() {
        call.requireSyntax(next + 1 < call.count());
        long corners =
                call.integerBetween(take(1), Integer.MIN_VALUE, Integer.MAX_VALUE, "ERR invalid number of vertices");
        if (corners < 3 || corners > (call.count() - next) / 2) {
            throw new CommandException("ERR GEOSEARCH BYPOLYGON must have at least 3 vertices");
        }
        List<GeoPoint> vertices = new ArrayList<>();
        while (vertices.size() < corners) {
            vertices.add(GeoNotation.point(call, take(2)));
        }
        GeoShape.Polygon polygon = new GeoShape.Polygon(vertices);
        shape = polygon;
        centre = polygon.centre();
    }

    private GeoQuery settled() {
        if (any && count == 0) {
            throw new CommandException("ERR the ANY argument requires COUNT argument");
        }
        if (count > 0 && !any && order == Order.UNSORTED) {
            order = Order.ASC;
        }
        return this;
    }

    /** Moves past this many arguments, and returns the index of the first. */
    private int take(int arguments) {
        next += arguments;
        call.requireSyntax(next <= call.count());
        return next - arguments;
    }
}
