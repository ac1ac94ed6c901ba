package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells replies apart that no client library would: the digits of a score or a coordinate, and RESP2's two nulls. */
public final class Notation {
    /** In degrees about 10 cm, which is less than the 52 bits of a stored position can tell apart. */
    private static final double COORDINATE_TOLERANCE = 1e-6;

    /** A distance has four decimals, and two right ways to compute it may round the last one apart. */
    private static final Pattern DISTANCE = Pattern.compile("\\d+\\.\\d{4}");

    private static final double DISTANCE_TOLERANCE = 1.5e-4;

    private static final Pattern DECIMAL = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d{1,3})?");

    private Notation() {}

    /** A search that asks for no order may list its places in any. */
    static boolean aloneDiffers(byte[][] command, Reply wanted, Reply given) {
        Traits traits = Traits.of(command);
        boolean anyOrder = traits.reply() == Rule.BY_DISTANCE && !Arguments.has(command, 4, "asc", "desc", "count");
        return anyOrder
                ? aloneDiffers(traits.family(), byName(wanted), byName(given))
                : aloneDiffers(traits.family(), wanted, given);
    }

    static boolean aloneDiffers(Family family, Reply wanted, Reply given) {
        if (wanted.getClass() != given.getClass()) {
            return false;
        } else if (wanted instanceof Reply.Aggregate aggregate) {
            List<Reply> others = Fields.elements(given);
            return aggregate.elements().size() == others.size()
                    && IntStream.range(0, others.size())
                            .allMatch(i ->
                                    aloneDiffers(family, aggregate.elements().get(i), others.get(i)));
        } else if (wanted instanceof Reply.Nil) {
            return (wanted == Reply.Nil.RESP3) == (given == Reply.Nil.RESP3);
        }
        boolean scored = wanted instanceof Reply.Real
                || (wanted instanceof Reply.Bulk && (family == Family.SORTED_SET || family == Family.GEO));
        return wanted.equals(given) || (scored && areClose(family, Fields.text(wanted), Fields.text(given)));
    }

    /** Whether they are aggregates of the same values, which are only nested or typed otherwise. */
    public static boolean shapeAloneDiffers(@Nullable Reply wanted, @Nullable Reply given) {
        return wanted instanceof Reply.Aggregate
                && given instanceof Reply.Aggregate
                && Fields.leaves(wanted).toList().equals(Fields.leaves(given).toList());
    }

    private static Reply byName(Reply places) {
        return places instanceof Reply.Array array
                ? new Reply.Array(array.elements().stream()
                        .sorted(Comparator.comparing(place -> Fields.text(Fields.get(place, 0))))
                        .toList())
                : places;
    }

    private static boolean areClose(Family family, String wanted, String given) {
        boolean distances = Stream.of(wanted, given).allMatch(DISTANCE.asMatchPredicate());
        double tolerance = family != Family.GEO ? 0 : distances ? DISTANCE_TOLERANCE : COORDINATE_TOLERANCE;
        return DECIMAL.matcher(wanted).matches()
                && DECIMAL.matcher(given).matches()
                && Math.abs(Double.parseDouble(wanted) - Double.parseDouble(given)) <= tolerance;
    }
}
