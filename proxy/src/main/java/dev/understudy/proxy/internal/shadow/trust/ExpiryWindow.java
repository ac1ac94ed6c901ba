package dev.understudy.proxy.internal.shadow.trust;

import java.util.concurrent.TimeUnit;

/**
 * When a key expires: on neither server before {@code start}, and on both by {@code start + slack}. Times are
 * milliseconds of {@link #millis}.
 */
public record ExpiryWindow(long start, long slack) {
    static final int START_BITS = 40;
    static final int SLACK_BITS = 20;
    public static final ExpiryWindow NONE = new ExpiryWindow(0, 0);

    private static final long MAX_START = (1L << START_BITS) - 1;
    private static final long ENDLESS = (1L << SLACK_BITS) - 1;

    /** Servers round their clocks, and read them once for many commands. */
    private static final long MARGIN_MILLIS = 3;
    /** Two clocks may run apart by one part in so many. */
    private static final long DRIFT = 50_000;

    private static final long MAX_DRIFT_MILLIS = 250;
    private static final long ORIGIN = System.nanoTime() - TimeUnit.DAYS.toNanos(1);

    /** A {@link System#nanoTime} on the scale of windows. */
    public static long millis(long nanoTime) {
        return (nanoTime - ORIGIN) / 1_000_000;
    }

    /** For a time to live that each server began to count between the two times. */
    public static ExpiryWindow after(long ttl, long from, long to) {
        long bounded = Math.max(0, Math.min(ttl, MAX_START));
        long drift = Math.min(bounded / DRIFT, MAX_DRIFT_MILLIS);
        return between(from + bounded - drift, to + bounded + drift);
    }

    /** For a Unix time in milliseconds, on servers whose clocks are within {@code skew} of ours. */
    static ExpiryWindow at(long unixMillis, long skew) {
        long deadline =
                millis(System.nanoTime()) + Math.min(Math.max(unixMillis, 0) - System.currentTimeMillis(), MAX_START);
        return between(deadline - skew, deadline + skew);
    }

    /** For a key of which parts may expire at any time from then on. */
    static ExpiryWindow from(long start) {
        return new ExpiryWindow(start, ENDLESS);
    }

    private static ExpiryWindow between(long earliest, long latest) {
        return new ExpiryWindow(
                Math.max(1, Math.min(earliest - MARGIN_MILLIS, MAX_START)),
                Math.min(latest - earliest + 2 * MARGIN_MILLIS, ENDLESS));
    }

    /** The narrowest window that holds both. */
    public ExpiryWindow and(ExpiryWindow other) {
        if (!exists() || !other.exists()) {
            return exists() ? this : other;
        }
        long first = Math.min(start, other.start);
        return new ExpiryWindow(first, Math.min(Math.max(start + slack, other.start + other.slack) - first, ENDLESS));
    }

    public boolean exists() {
        return start != 0;
    }

    public boolean isEndless() {
        return slack == ENDLESS;
    }

    public boolean overlaps(long from, long to) {
        return exists() && to >= start && !endedBefore(from);
    }

    boolean endedBefore(long time) {
        return !isEndless() && start + slack < time;
    }
}
