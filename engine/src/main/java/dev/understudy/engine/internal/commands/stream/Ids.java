package dev.understudy.engine.internal.commands.stream;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.resp.internal.Ascii;
import java.math.BigInteger;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads stream IDs from arguments. */
final class Ids {
    private static final int MAX_LENGTH = 127;

    /** What C's {@code strtoull} takes, which is more than Redis takes for other integers. */
    private static final Pattern LOOSE_NUMBER = Pattern.compile("\\s*([+-]?)(\\d+)");

    private Ids() {}

    /** {@code ms-seq}, or {@code ms} for {@code ms-0}. */
    static StreamId exact(Call call, int index) {
        return valid(tryExact(call, index));
    }

    static @Nullable StreamId tryExact(Call call, int index) {
        return parse(text(call, index), 0);
    }

    /** Every argument from this one on. */
    static List<StreamId> allFrom(Call call, int index) {
        return IntStream.range(index, call.count())
                .mapToObj(i -> exact(call, i))
                .toList();
    }

    /** An ID, or {@code -} or {@code +} for the lowest and the highest. */
    static StreamId orExtreme(Call call, int index) {
        return orExtreme(text(call, index), 0);
    }

    /** The first ID of an interval. A leading {@code (} leaves the given one out. */
    static StreamId start(Call call, int index) {
        if (!isExclusive(call, index)) {
            return orExtreme(call, index);
        }
        StreamId excluded = valid(parse(text(call, index).substring(1), 0));
        if (excluded.equals(StreamId.MAX)) {
            throw new CommandException("ERR invalid start ID for the interval");
        }
        return excluded.next();
    }

    /** The last ID of an interval. A time alone stands for its last sequence number. */
    static StreamId end(Call call, int index) {
        if (!isExclusive(call, index)) {
            return orExtreme(text(call, index), StreamId.MAX_PART);
        }
        StreamId excluded = valid(parse(text(call, index).substring(1), StreamId.MAX_PART));
        if (excluded.equals(StreamId.MIN)) {
            throw new CommandException("ERR invalid end ID for the interval");
        }
        return excluded.previous();
    }

    /** The time of an ID written as {@code ms-*}, or nothing if it has another form. */
    static OptionalLong timeBeforeWildcard(Call call, int index) {
        String text = text(call, index);
        int dash = text.indexOf('-');
        return dash == text.length() - 2 && text.endsWith("-*")
                ? number(text.substring(0, dash))
                : OptionalLong.empty();
    }

    private static boolean isExclusive(Call call, int index) {
        return text(call, index).startsWith("(");
    }

    /** An argument that is too long reads as one that is empty: neither is an ID. */
    private static String text(Call call, int index) {
        return call.arg(index).length > MAX_LENGTH ? "" : call.text(index);
    }

    private static StreamId orExtreme(String text, long missingSequence) {
        return switch (text) {
            case "-" -> StreamId.MIN;
            case "+" -> StreamId.MAX;
            default -> valid(parse(text, missingSequence));
        };
    }

    private static @Nullable StreamId parse(String text, long missingSequence) {
        int dash = text.indexOf('-');
        OptionalLong millis = number(dash < 0 ? text : text.substring(0, dash));
        OptionalLong sequence = dash < 0 ? OptionalLong.of(missingSequence) : number(text.substring(dash + 1));
        return millis.isPresent() && sequence.isPresent()
                ? new StreamId(millis.getAsLong(), sequence.getAsLong())
                : null;
    }

    private static OptionalLong number(String text) {
        OptionalLong plain = Integers.parse(Ascii.bytes(text));
        if (plain.isPresent()) {
            return plain.getAsLong() < 0 ? OptionalLong.empty() : plain;
        }
        Matcher loose = LOOSE_NUMBER.matcher(text);
        BigInteger magnitude = loose.matches() ? new BigInteger(loose.group(2)) : null;
        if (magnitude == null || magnitude.bitLength() > Long.SIZE) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(loose.group(1).equals("-") ? -magnitude.longValue() : magnitude.longValue());
    }

    private static StreamId valid(@Nullable StreamId id) {
        if (id == null) {
            throw new CommandException("ERR Invalid stream ID specified as stream command argument");
        }
        return id;
    }
}
