package dev.understudy.spec.internal.play;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A moment to stop waiting at. */
public record Deadline(long nanoTime) {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(1);

    public static Deadline in(Duration wait) {
        return new Deadline(System.nanoTime() + wait.toNanos());
    }

    public boolean hasPassed() {
        return System.nanoTime() - nanoTime >= 0;
    }

    public void await() {
        while (!hasPassed()) {
            LockSupport.parkNanos(nanoTime - System.nanoTime());
        }
    }

    /** Pauses between two polls, and says whether there is time for another. */
    public boolean allowsRetry() {
        in(POLL_INTERVAL).await();
        return !hasPassed();
    }
}
