package dev.understudy.engine.internal.commands;

/** Indexes into a string, both ends included. It is empty if they cross. */
public record Span(long first, long last) {
    /**
     * Resolves indexes as GETRANGE, BITCOUNT and BITPOS do. Negative ones count from the end. Unlike a list's range,
     * an end that lies before the string is moved to its first place, and so still selects that.
     */
    public static Span within(long length, long start, long end) {
        long first = Math.max(0, start < 0 ? start + length : start);
        long last = Math.max(0, end < 0 ? end + length : end);
        return new Span(first, Math.min(last, length - 1));
    }

    /** GETRANGE and BITCOUNT take such a range as empty even where both ends would be moved to the first place. */
    public static boolean isBackwardsFromEnd(long start, long end) {
        return start < 0 && end < 0 && start > end;
    }

    public boolean isEmpty() {
        return first > last;
    }
}
