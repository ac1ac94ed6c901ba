package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;

/** What is known of one key. It fits in a long, so that a million keys cost the collector nothing. */
public record KeyStatus(Reason doubt, ExpiryWindow window) {
    public static KeyStatus of(Reason doubt) {
        return new KeyStatus(doubt, ExpiryWindow.NONE);
    }

    static KeyStatus unpack(long bits) {
        long start = bits & ((1L << ExpiryWindow.START_BITS) - 1);
        long slack = (bits >>> ExpiryWindow.START_BITS) & ((1L << ExpiryWindow.SLACK_BITS) - 1);
        return new KeyStatus(
                Reason.DOUBTS.get((int) (bits >>> (ExpiryWindow.START_BITS + ExpiryWindow.SLACK_BITS))),
                new ExpiryWindow(start, slack));
    }

    long pack() {
        return ((long) Reason.DOUBTS.indexOf(doubt) << (ExpiryWindow.START_BITS + ExpiryWindow.SLACK_BITS))
                | (window.slack() << ExpiryWindow.START_BITS)
                | window.start();
    }

    /** The doubt about a command that ran on both servers between these times. */
    public Reason during(long from, long to) {
        return window.overlaps(from, to) ? doubt.or(Reason.NEAR_EXPIRY) : doubt;
    }
}
