package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;

/** Reads the arguments of a command that may be malformed. A position out of range holds nothing. */
public final class Arguments {
    /** No keyword or number is longer, so a large value is never copied to be looked at. */
    private static final int LONGEST_WORD = 512;

    private Arguments() {}

    /** The argument in lower case, or "" if there is none. */
    public static String word(byte[][] command, int position) {
        boolean present = position >= 0 && position < command.length && command[position].length <= LONGEST_WORD;
        return present ? Ascii.lower(command[position]) : "";
    }

    public static boolean is(byte[][] command, int position, String keyword) {
        return position >= 0 && position < command.length && Ascii.equalsIgnoreCase(command[position], keyword);
    }

    /** The keyword's first position at or after {@code from}, or -1. */
    public static int find(byte[][] command, int from, String keyword) {
        for (int i = from; i < command.length; i++) {
            if (is(command, i, keyword)) {
                return i;
            }
        }
        return -1;
    }

    /** Whether any of the keywords stands at or after {@code from}. */
    public static boolean has(byte[][] command, int from, String... keywords) {
        for (String keyword : keywords) {
            if (find(command, from, keyword) >= 0) {
                return true;
            }
        }
        return false;
    }

    public static long integer(byte[][] command, int position, long otherwise) {
        try {
            return Long.parseLong(word(command, position));
        } catch (NumberFormatException e) {
            return otherwise;
        }
    }

    /** A copy of the command with one argument replaced. */
    public static byte[][] with(byte[][] command, int position, byte[] argument) {
        byte[][] changed = command.clone();
        changed[position] = argument;
        return changed;
    }

    /** Where an XADD has its entry's ID, which follows the options. It is out of range if the ID is lacking. */
    public static int streamIdPosition(byte[][] xadd) {
        int position = 2;
        while (true) {
            switch (word(xadd, position)) {
                case "nomkstream", "keepref", "delref", "acked" -> position++;
                case "limit" -> position += 2;
                case "maxlen", "minid" ->
                    position += is(xadd, position + 1, "~") || is(xadd, position + 1, "=") ? 3 : 2;
                default -> {
                    return position;
                }
            }
        }
    }
}
