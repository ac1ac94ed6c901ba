package dev.understudy.proxy.internal.shadow.trust;

/** What is known of one key. It fits in a long, so that a million keys cost the collector nothing. */
public record KeyStatus(Doubt doubt, ExpiryWindow window) {
    public static KeyStatus of(Doubt doubt) {
        return new KeyStatus(doubt, ExpiryWindow.NONE);
    }

    static KeyStatus unpack(long bits) {
        long start = bits & ((1L << ExpiryWindow.START_BITS) - 1);
        long slack = (bits >>> ExpiryWindow.START_BITS) & ((1L << ExpiryWindow.SLACK_BITS) - 1);
        return new KeyStatus(
                Doubt.ofCode((int) (bits >>> (ExpiryWindow.START_BITS + ExpiryWindow.SLACK_BITS))),
                new ExpiryWindow(start, slack));
    }

    long pack() {
        return ((long) doubt.code() << (ExpiryWindow.START_BITS + ExpiryWindow.SLACK_BITS))
                | (window.slack() << ExpiryWindow.START_BITS)
                | window.start();
    }

    /** The doubt about a command that ran on both servers between these times. */
    public Doubt during(long from, long to) {
        return window.overlaps(from, to) ? doubt.or(Doubt.EXPIRY) : doubt;
    }
}
