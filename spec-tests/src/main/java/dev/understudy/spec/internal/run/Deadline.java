package dev.understudy.spec.internal.run;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A moment to stop waiting at. */
record Deadline(long nanoTime) {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(1);

    static Deadline in(Duration wait) {
        return new Deadline(System.nanoTime() + wait.toNanos());
    }

    boolean hasPassed() {
        return System.nanoTime() - nanoTime >= 0;
    }

    void await() {
        while (!hasPassed()) {
            LockSupport.parkNanos(nanoTime - System.nanoTime());
        }
    }

    /** Pauses between two polls, and says whether there is time for another. */
    boolean allowsRetry() {
        in(POLL_INTERVAL).await();
        return !hasPassed();
    }
}
