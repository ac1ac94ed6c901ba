package dev.understudy.proxy.internal.shadow;

/** What is known of one key. It fits in a long, so that a million keys cost the collector nothing. */
record Standing(Doubt doubt, Window window) {
    static Standing of(Doubt doubt) {
        return new Standing(doubt, Window.NONE);
    }

    static Standing unpack(long bits) {
        long start = bits & ((1L << Window.START_BITS) - 1);
        long slack = (bits >>> Window.START_BITS) & ((1L << Window.SLACK_BITS) - 1);
        return new Standing(
                Doubt.ofCode((int) (bits >>> (Window.START_BITS + Window.SLACK_BITS))), new Window(start, slack));
    }

    long pack() {
        return ((long) doubt.code() << (Window.START_BITS + Window.SLACK_BITS))
                | (window.slack() << Window.START_BITS)
                | window.start();
    }

    /** The doubt about a command that ran on both servers between these times. */
    Doubt during(long from, long to) {
        return window.overlaps(from, to) ? doubt.or(Doubt.EXPIRY) : doubt;
    }
}
