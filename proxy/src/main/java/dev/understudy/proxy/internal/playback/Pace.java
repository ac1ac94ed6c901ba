package dev.understudy.proxy.internal.playback;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Says when each command is due, at a multiple of the recorded pace. */
final class Pace {
    /** A longer silence, such as that between two recordings, is cut to this. */
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final double multiple;
    private long latestMicros = Long.MIN_VALUE;
    private long due;

    Pace(double multiple) {
        this.multiple = multiple;
    }

    /** In how many nanoseconds a command of this time is due. Negative if it is late. */
    long delay(long micros, long now) {
        if (latestMicros == Long.MIN_VALUE) {
            latestMicros = micros;
            due = now;
        } else if (micros > latestMicros) {
            due += Math.min(Math.round((double) (micros - latestMicros) * 1000 / multiple), LONGEST_PAUSE_NANOS);
            latestMicros = micros;
        }
        return due - now;
    }

    /** Unlike {@link Thread#sleep}, it does not round up to a millisecond. */
    static void sleep(long nanos) {
        long end = System.nanoTime() + nanos;
        for (long left = nanos; left > 0; left = end - System.nanoTime()) {
            LockSupport.parkNanos(left);
            if (Thread.interrupted()) {
                throw CutShortException.interrupted();
            }
        }
    }
}
