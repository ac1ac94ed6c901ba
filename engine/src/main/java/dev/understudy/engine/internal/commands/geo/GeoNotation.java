package dev.understudy.engine.internal.commands.geo;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.GeoCell;
import dev.understudy.engine.internal.data.GeoPoint;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** How places and lengths are written in arguments and replies. */
final class GeoNotation {
    private static final int COORDINATE_DECIMALS = 17;
    private static final int DISTANCE_DECIMALS = 4;
    private static final int ERROR_DECIMALS = 6;

    private GeoNotation() {}

    /** Reads {@code longitude latitude}. */
    static GeoPoint point(Call call, int index) {
        GeoPoint point = new GeoPoint(call.real(index), call.real(index + 1));
        if (!point.isOnTheMap()) {
            throw new CommandException("ERR invalid longitude,latitude pair " + fixed(point.longitude(), ERROR_DECIMALS)
                    + "," + fixed(point.latitude(), ERROR_DECIMALS));
        }
        return point;
    }

    /** Reads a unit, as its length in meters. */
    static double unit(Call call, int index) {
        return switch (call.keyword(index)) {
            case "M" -> 1;
            case "KM" -> 1000;
            case "FT" -> 0.3048;
            case "MI" -> 1609.34;
            default -> throw new CommandException("ERR unsupported unit provided. please use M, KM, FT, MI");
        };
    }

    static @Nullable GeoPoint placeOf(@Nullable SortedSetValue set, byte[] name) {
        Member member = set == null ? null : set.get(name);
        return member == null ? null : GeoCell.pointOf(member.score());
    }

    static Reply coordinates(Call call, GeoPoint point) {
        return Reply.array(coordinate(call, point.longitude()), coordinate(call, point.latitude()));
    }

    static Reply distance(double distance) {
        return Reply.bulk(fixed(distance, DISTANCE_DECIMALS));
    }

    private static Reply coordinate(Call call, double degrees) {
        return new Reply.Real(
                call.has(Feature.SHORTEST_COORDINATES)
                        ? Doubles.formatShort(degrees)
                        : rounded(degrees, COORDINATE_DECIMALS)
                                .stripTrailingZeros()
                                .toPlainString());
    }

    /** C's {@code %f}, which rounds the exact value, where Java's rounds its shortest decimal. */
    private static String fixed(double value, int decimals) {
        if (!Double.isFinite(value)) {
            return Doubles.format(value);
        }
        return (Math.copySign(1, value) < 0 ? "-" : "")
                + rounded(Math.abs(value), decimals).toPlainString();
    }

    private static BigDecimal rounded(double value, int decimals) {
        return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
