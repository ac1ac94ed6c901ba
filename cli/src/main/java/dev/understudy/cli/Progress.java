package dev.understudy.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Counts a run's cases aloud now and then. Passing cases print nothing, and a long silence looks like a hang. */
final class Progress {
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    private final PrintWriter out;
    private final int all;
    private final LongSupplier nanoTime;
    private long lastShown;
    private int done;

    Progress(PrintWriter out, int all, LongSupplier nanoTime) {
        this.out = out;
        this.all = all;
        this.nanoTime = nanoTime;
        this.lastShown = nanoTime.getAsLong();
    }

    void advance() {
        done++;
        if (nanoTime.getAsLong() - lastShown >= INTERVAL.toNanos()) {
            lastShown = nanoTime.getAsLong();
            out.println(done + " of " + all + " cases done");
            out.flush();
        }
    }
}
