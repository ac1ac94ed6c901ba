package dev.understudy.engine.internal.core;

import java.util.function.LongSupplier;

/**
 * Says when a full garbage collection is worth its pause. Left to itself, the serial collector makes one each time the
 * heap has to grow, which while keys are being loaded finds nothing to free. So the launcher starts {@code serve} with the
 * heap at its full size, of which only the part in use takes memory. The JVM would then let garbage fill all of it, so
 * the engine asks for a collection once there is as much garbage as data.
 */
final class FullCollections {
    private static final boolean ARE_OURS_TO_ASK_FOR = Boolean.getBoolean("understudy.asksForCollections");
    private static final long LEAST_GARBAGE = 128 << 20;

    private final LongSupplier heapInUse;
    private final Runnable collect;

    /** What was live at the last collection beyond the estimate of the data, such as buffers. */
    private long overhead;

    FullCollections(LongSupplier heapInUse, Runnable collect) {
        this.heapInUse = heapInUse;
        this.collect = collect;
    }

    static FullCollections ofThisJvm() {
        Runtime runtime = Runtime.getRuntime();
        return new FullCollections(
                () -> ARE_OURS_TO_ASK_FOR ? runtime.totalMemory() - runtime.freeMemory() : 0, runtime::gc);
    }

    /** @param data an estimate of the heap that the keys take */
    void collectIfWorthwhile(long data) {
        long live = data + overhead;
        if (heapInUse.getAsLong() - live > Math.max(live, LEAST_GARBAGE)) {
            collect.run();
            overhead = Math.max(0, heapInUse.getAsLong() - data);
        }
    }
}
