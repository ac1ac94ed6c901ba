package dev.understudy.engine.internal.commands;

/** The places in a list or sorted set from {@code from} up to, but without, {@code to}. */
public record Ranks(int from, int to) {
    /** Resolves indexes as LRANGE and ZRANGE do: both ends are included, and negative ones count from the end. */
    public static Ranks within(int size, long start, long stop) {
        long first = Math.max(0, start < 0 ? start + size : start);
        long last = Math.min(size - 1, stop < 0 ? stop + size : stop);
        return first > last ? new Ranks(0, 0) : new Ranks((int) first, (int) last + 1);
    }

    public int count() {
        return to - from;
    }
}
