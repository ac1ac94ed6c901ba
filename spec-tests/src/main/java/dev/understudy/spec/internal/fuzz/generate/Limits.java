package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which commands may be sent. The generator aims to stay within these limits, but mutating and shrinking move arguments
 * about, so every command is checked as it finally stands.
 */
public final class Limits {
    /** No sequence runs this long, so a time beyond it is never reached. It is an hour in milliseconds. */
    static final long DISTANT = 3_600_000;

    private static final long LONGEST_WAIT_MILLIS = 10;
    /** LCS needs the product of two strings' lengths in memory. */
    private static final long LARGEST_BYTE_OFFSET = 2048;

    private static final long LARGEST_COUNT = 1000;
    private static final long REFUSED_BYTE_OFFSET = 512L << 20;
    private static final long REFUSED_CLAIM_COUNT = 1L << 60;

    /** In Unix milliseconds, some centuries ahead. */
    private static final long LATEST_NOW = 1L << 43;

    private Limits() {}

    /** Whether the command is sure to end soon, in little memory, and to leave the server's set-up alone. */
    public static boolean isHarmless(byte[][] command) {
        if (Hazard.of(command) != null || Timeout.longestWaitMillis(command) > LONGEST_WAIT_MILLIS) {
            return false;
        }
        return switch (Arguments.word(command, 0)) {
            case "setrange" -> isOutside(command, 2, LARGEST_BYTE_OFFSET, REFUSED_BYTE_OFFSET);
            case "setbit" -> isOutside(command, 2, LARGEST_BYTE_OFFSET * 8, REFUSED_BYTE_OFFSET * 8);
            case "bitfield" -> after(command, "set", "incrby").allMatch(type -> isSmallField(command, type + 1));
            case "srandmember", "hrandfield", "zrandmember" -> Arguments.integer(command, 2, 0) >= -LARGEST_COUNT;

            // Valkey doubles the count without looking for an overflow.
            case "hsetex" ->
                after(command, "fields").allMatch(count -> Arguments.integer(command, count, 0) > Long.MIN_VALUE / 2);
            // Redis sets aside memory for the whole count.
            case "xautoclaim" ->
                after(command, "count")
                        .allMatch(count -> isOutside(command, count, LARGEST_COUNT, REFUSED_CLAIM_COUNT));
            default -> LuaSamples.relayed(command).map(Limits::isHarmless).orElse(true);
        };
    }

    /** Whether two correct servers are sure to run it alike, but for what its comparison rule allows. */
    public static boolean isRepeatable(byte[][] command) {
        String name = Arguments.word(command, 0);
        if (isLexRange(command)) {
            // Among members of unequal scores, what a range by name finds depends on a skip list's random levels.
            return KeyPool.LEX.contains(Arguments.word(command, name.equals("zrangestore") ? 2 : 1));
        }
        ExpiryArgument expiry = Traits.of(command).expiry();
        if (expiry == ExpiryArgument.RESTORE
                && Arguments.integer(command, 2, 0) > Long.MAX_VALUE - LATEST_NOW
                && !Arguments.has(command, 4, "absttl")) {
            return false; // The deadline overflows, and the C compiler decides what comes of that.
        }
        if (expiry == ExpiryArgument.EX || expiry == ExpiryArgument.PX || expiry == ExpiryArgument.RESTORE) {
            return isDistantOrPast(command, 2);
        }
        return switch (name) {
            case "xclaim", "xautoclaim" -> isDistantOrPast(command, 4);
            case "xpending" -> after(command, "idle").allMatch(idle -> isDistantOrPast(command, idle));
            // From three sources on, the C library picks the order of those of equal size. That decides how a sum
            // rounds, and whether 0 or -0 is the least.
            case "zunion", "zinter" -> Arguments.integer(command, 1, 0) < 3 || hidesScores(command);
            case "zunionstore", "zinterstore" -> Arguments.integer(command, 2, 0) < 3;
            // Equal weights leave an order open, and STORE would turn that into data.
            case "sort" -> !Stream.of("by", "alpha", "store").allMatch(word -> Arguments.has(command, 2, word));
            default ->
                after(command, "ex", "px").allMatch(time -> isDistantOrPast(command, time))
                        && LuaSamples.relayed(command).map(Limits::isRepeatable).orElse(true);
        };
    }

    private static boolean hidesScores(byte[][] command) {
        int aggregate = after(command, "aggregate").max().orElse(-1);
        return !Arguments.has(command, 2, "withscores")
                && (Arguments.is(command, aggregate, "min") || Arguments.is(command, aggregate, "max"));
    }

    private static boolean isLexRange(byte[][] command) {
        String name = Arguments.word(command, 0);
        return name.startsWith("z") && (name.contains("lex") || Arguments.has(command, 2, "bylex"));
    }

    private static boolean isDistantOrPast(byte[][] command, int position) {
        return isOutside(command, position, 0, DISTANT);
    }

    /** A bit offset, or after {@code #} a multiple of the field's width, which is at most 64. */
    private static boolean isSmallField(byte[][] command, int position) {
        String offset = Arguments.word(command, position);
        boolean multiple = offset.startsWith("#");
        byte[][] number = {Ascii.bytes(multiple ? offset.substring(1) : offset)};
        return isOutside(number, 0, LARGEST_BYTE_OFFSET * 8 / (multiple ? 64 : 1), REFUSED_BYTE_OFFSET * 8);
    }

    /** Whether the argument is no number strictly between the two. */
    private static boolean isOutside(byte[][] command, int position, long low, long high) {
        long value = Arguments.integer(command, position, low);
        return value <= low || value >= high;
    }

    /** The positions that follow any of the keywords. */
    private static IntStream after(byte[][] command, String... keywords) {
        return IntStream.range(2, command.length)
                .filter(i -> Arrays.stream(keywords).anyMatch(word -> Arguments.is(command, i - 1, word)));
    }
}
