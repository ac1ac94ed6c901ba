package dev.understudy.core.internal.command;

/** The timeouts of the commands that can keep a client waiting. */
public final class Timeouts {
    private Timeouts() {}

    /** Where the command has its timeout, or -1 if it never waits. */
    public static int timeoutPosition(byte[][] command) {
        int position = switch (Arguments.word(command, 0)) {
            case "blpop", "brpop", "bzpopmin", "bzpopmax", "brpoplpush", "blmove" ->
                command.length > 2 ? command.length - 1 : -1;
            case "blmpop", "bzmpop" -> 1;
            case "wait" -> Arguments.integer(command, 1, 0) > 0 ? 2 : -1;
            case "waitaof" -> 3;
            case "xread", "xreadgroup" -> blockOption(command);
            default -> -1;
        };
        return position < command.length ? position : -1;
    }

    /** How long the command may wait, in milliseconds: 0 if it never does, {@code Long.MAX_VALUE} for ever. */
    public static long longestWaitMillis(byte[][] command) {
        int position = timeoutPosition(command);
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

    /** Whether the command's timeout is in seconds, and not in milliseconds. */
    public static boolean countsSeconds(byte[][] command) {
        return Arguments.word(command, 0).startsWith("b");
    }

    /** The last BLOCK before STREAMS counts. */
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
