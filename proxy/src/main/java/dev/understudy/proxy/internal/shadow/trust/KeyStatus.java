package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;

/**
 * What is known of one key. It fits in a long, so that a million keys cost the collector nothing.
 *
 * @param undisturbed whether, for all the doubt, nothing has happened that would excuse a difference in content. A
 *     suspect key is then as the shadow held it at the start, but for writes that ran alike on both servers. Of a key
 *     near expiry, only the deadline is unknown
 */
public record KeyStatus(Reason doubt, ExpiryWindow window, boolean undisturbed) {
    /** That of each key in a shadow that starts with data. */
    static final KeyStatus UNVERIFIED = new KeyStatus(Reason.SUSPECT_KEY, ExpiryWindow.NONE, true);

    private static final int DOUBT_SHIFT = ExpiryWindow.START_BITS + ExpiryWindow.SLACK_BITS + 1;
    private static final long UNDISTURBED = 1L << (DOUBT_SHIFT - 1);

    public KeyStatus(Reason doubt, ExpiryWindow window) {
        this(doubt, window, false);
    }

    public static KeyStatus of(Reason doubt) {
        return new KeyStatus(doubt, ExpiryWindow.NONE);
    }

    static KeyStatus unpack(long bits) {
        long start = bits & ((1L << ExpiryWindow.START_BITS) - 1);
        long slack = (bits >>> ExpiryWindow.START_BITS) & ((1L << ExpiryWindow.SLACK_BITS) - 1);
        return new KeyStatus(
                Reason.DOUBTS.get((int) (bits >>> DOUBT_SHIFT)),
                new ExpiryWindow(start, slack),
                (bits & UNDISTURBED) != 0);
    }

    long pack() {
        return ((long) Reason.DOUBTS.indexOf(doubt) << DOUBT_SHIFT)
                | (undisturbed ? UNDISTURBED : 0)
                | (window.slack() << ExpiryWindow.START_BITS)
                | window.start();
    }

    /** Whether a difference in this key was there before the proxy. */
    public boolean isUnverified() {
        return undisturbed && doubt == Reason.SUSPECT_KEY;
    }

    public boolean lacksOnlyDeadline() {
        return undisturbed && doubt == Reason.NEAR_EXPIRY;
    }

    /** Whether it is a stream to which both servers have lately added the same entries, under IDs of their own. */
    public boolean lacksOnlyIds() {
        return undisturbed && doubt == Reason.NONDETERMINISTIC;
    }

    /** The doubt about a command that ran on both servers between these times. */
    public Reason during(long from, long to) {
        return window.overlaps(from, to) ? doubt.or(Reason.NEAR_EXPIRY) : doubt;
    }
}
