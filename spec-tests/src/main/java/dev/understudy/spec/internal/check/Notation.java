package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells replies apart that no client library would: the digits of a score or a coordinate, and RESP2's two nulls. */
public final class Notation {
    /** In degrees about 10 cm, which is less than the 52 bits of a stored position can tell apart. */
    private static final double COORDINATE_TOLERANCE = 1e-6;

    private static final Pattern DECIMAL = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d{1,3})?");

    private Notation() {}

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
        return wanted.equals(given)
                || (scored
                        && areClose(
                                Fields.text(wanted),
                                Fields.text(given),
                                family == Family.GEO ? COORDINATE_TOLERANCE : 0));
    }

    /** Whether they are aggregates of the same values, which are only nested or typed otherwise. */
    public static boolean shapeAloneDiffers(@Nullable Reply wanted, @Nullable Reply given) {
        return wanted instanceof Reply.Aggregate
                && given instanceof Reply.Aggregate
                && leaves(wanted).toList().equals(leaves(given).toList());
    }

    private static Stream<String> leaves(Reply reply) {
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().flatMap(Notation::leaves)
                : Stream.of(Fields.text(reply));
    }

    private static boolean areClose(String wanted, String given, double tolerance) {
        return DECIMAL.matcher(wanted).matches()
                && DECIMAL.matcher(given).matches()
                && Math.abs(Double.parseDouble(wanted) - Double.parseDouble(given)) <= tolerance;
    }
}
