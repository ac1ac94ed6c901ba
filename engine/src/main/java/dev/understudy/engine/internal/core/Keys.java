package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which of a command's arguments are keys.
 *
 * @param first the index of the first key at a fixed place, or 0 if there is none
 * @param last the index of the last, counted from the end if negative
 * @param movable finds further keys, whose places depend on the arguments
 */
public record Keys(int first, int last, int step, @Nullable Finder movable) {
    public static final Keys NONE = range(0, 0, 0);
    public static final Keys FIRST = range(1, 1, 1);
    public static final Keys FIRST_TWO = range(1, 2, 1);
    public static final Keys SECOND = range(2, 2, 1);
    public static final Keys ALL = range(1, -1, 1);

    /** Redis looks for keys before it checks their count, and takes "+1", "01" and "1x" as 1 for that. */
    private static final Pattern LEADING_DIGITS = Pattern.compile("\\s*+\\+?0*(\\d{1,9}+)(?!\\d)");

    /** Finds keys in a whole command, and none if it is malformed. */
    public interface Finder {
        List<byte[]> find(byte[][] arguments);
    }

    public static Keys range(int first, int last, int step) {
        return new Keys(first, last, step, null);
    }

    /** The argument at this index says how many keys follow it. */
    public static Keys countedAt(int index) {
        return NONE.and(counted(index));
    }

    public static Finder counted(int index) {
        return counted(index, 1);
    }

    /** With a step of 2, a value follows each key. */
    public static Finder counted(int index, int step) {
        return arguments -> {
            long count = Integers.parse(arguments[index]).orElseGet(() -> leadingNumber(arguments[index]));
            return count > 0 && count <= (arguments.length - index - 2 + step) / step
                    ? IntStream.range(0, (int) count)
                            .mapToObj(i -> arguments[index + 1 + i * step])
                            .toList()
                    : List.of();
        };
    }

    private static long leadingNumber(byte[] argument) {
        Matcher digits = LEADING_DIGITS.matcher(Ascii.text(argument));
        return digits.lookingAt() ? Long.parseLong(digits.group(1)) : 0;
    }

    public Keys and(Finder finder) {
        return new Keys(first, last, step, finder);
    }

    /** The keys of a command that has the right arity. */
    public List<byte[]> in(byte[][] arguments) {
        List<byte[]> keys = new ArrayList<>();
        int end = last < 0 ? arguments.length + last : last;
        for (int i = first; first > 0 && i <= end; i += step) {
            keys.add(arguments[i]);
        }
        if (movable != null) {
            keys.addAll(movable.find(arguments));
        }
        return keys;
    }
}
