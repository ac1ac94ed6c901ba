package dev.understudy.engine.internal.data;

/** Estimates of heap use, for a 64-bit JVM with compressed references. */
public final class Footprint {
    private static final int ARRAY_HEADER = 16;

    private Footprint() {}

    public static long of(byte[] array) {
        return (ARRAY_HEADER + array.length + 7L) & ~7L;
    }
}
