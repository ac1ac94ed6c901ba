package dev.understudy.engine.internal.data.hyperloglog;

import dev.understudy.engine.internal.data.Words;

/** Austin Appleby's MurmurHash64A, with the seed that Redis uses for HyperLogLog. */
final class Murmur {
    private static final long SEED = 0xADC83B19L;
    private static final long MULTIPLIER = 0xC6A4A7935BD1E995L;
    private static final int SHIFT = 47;

    private Murmur() {}

    static long hash(byte[] bytes) {
        long hash = SEED ^ (bytes.length * MULTIPLIER);
        int tail = bytes.length & -Long.BYTES;
        for (int i = 0; i < tail; i += Long.BYTES) {
            hash = (hash ^ (fold(Words.get(bytes, i) * MULTIPLIER) * MULTIPLIER)) * MULTIPLIER;
        }
        if (tail < bytes.length) {
            for (int i = tail; i < bytes.length; i++) {
                hash ^= (bytes[i] & 0xFFL) << (8 * (i - tail));
            }
            hash *= MULTIPLIER;
        }
        return fold(fold(hash) * MULTIPLIER);
    }

    private static long fold(long value) {
        return value ^ (value >>> SHIFT);
    }
}
