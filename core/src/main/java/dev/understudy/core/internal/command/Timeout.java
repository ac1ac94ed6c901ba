package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;

/** Where a command that can keep a client waiting says for how long. */
public enum Timeout {
    FIRST_SECONDS,
    LAST_SECONDS,
    /** In milliseconds, after the number of replicas. With none to wait for, it does not wait. */
    FOR_REPLICAS,
    THIRD_MILLISECONDS,
    /** In milliseconds, after the last BLOCK before STREAMS. */
    BLOCK_OPTION;

    /** Where the command has its timeout, or -1 if it never waits. */
    public static int position(byte[][] command) {
        Timeout timeout = Traits.of(command).timeout();
        int position = timeout == null ? -1 : timeout.positionIn(command);
        return position < command.length ? position : -1;
    }

    /** How long the command may wait, in milliseconds: 0 if it never does, {@code Long.MAX_VALUE} for ever. */
    public static long longestWaitMillis(byte[][] command) {
        int position = position(command);
        if (position < 0) {
            return 0;
        }
        try {
            double millis = Double.parseDouble(Arguments.word(command, position)) * (countsSeconds(command) ? 1000 : 1);
            // A server that rounds down takes less than a millisecond for no timeout at all.
            return Math.abs(millis) < 1 ? Long.MAX_VALUE : (long) Math.max(0, millis);
        } catch (NumberFormatException e) {
            // C reads hexadecimal without an exponent, which Java does not. Anything else is refused at once.
            return Arguments.word(command, position).contains("0x") ? Long.MAX_VALUE : 0;
        }
    }

    /** The same command, but if it may wait for longer than this, it times out after 10 ms. */
    public static byte[][] shortened(byte[][] command, long longestMillis) {
        return longestWaitMillis(command) <= longestMillis
                ? command
                : Arguments.with(command, position(command), Ascii.bytes(countsSeconds(command) ? "0.01" : "10"));
    }

    private static boolean countsSeconds(byte[][] command) {
        Timeout timeout = Traits.of(command).timeout();
        return timeout == FIRST_SECONDS || timeout == LAST_SECONDS;
    }

    private int positionIn(byte[][] command) {
        return switch (this) {
            case FIRST_SECONDS -> 1;
            case LAST_SECONDS -> command.length > 2 ? command.length - 1 : -1;
            case FOR_REPLICAS -> Arguments.integer(command, 1, 0) > 0 ? 2 : -1;
            case THIRD_MILLISECONDS -> 3;
            case BLOCK_OPTION -> blockOption(command);
        };
    }

    private static int blockOption(byte[][] command) {
        int position = -1;
        for (int i = 1; i < command.length && !Arguments.is(command, i, "streams"); i++) {
            switch (Arguments.word(command, i)) {
                case "block" -> position = ++i;
                case "count" -> i++;
                case "group" -> i += 2;
                default -> {}
            }
        }
        return position;
    }
}
