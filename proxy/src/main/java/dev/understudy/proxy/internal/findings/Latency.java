package dev.understudy.proxy.internal.findings;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/** How long one server takes to answer, in nanoseconds. */
public final class Latency {
    private static final long LONGEST = TimeUnit.HOURS.toNanos(1);
    private static final int SIGNIFICANT_DIGITS = 2;

    private final Recorder recorder = new Recorder(LONGEST, SIGNIFICANT_DIGITS);
    private final Histogram total = new Histogram(LONGEST, SIGNIFICANT_DIGITS);

    private final AtomicLong latest = new AtomicLong();

    Latency() {}

    /** Wait-free and without allocation, but dearer than a count: a sample of the commands is enough. */
    public void record(long nanos) {
        recorder.recordValue(Math.max(0, Math.min(nanos, LONGEST)));
        latest.lazySet(nanos);
    }

    /** The last that was recorded since this was last called, or 0. */
    public long takeLatest() {
        return latest.getAndSet(0);
    }

    /** A copy of everything recorded so far. */
    public synchronized Histogram histogram() {
        total.add(recorder.getIntervalHistogram());
        return total.copy();
    }
}
