package dev.understudy.engine.internal.data;

import java.util.concurrent.ThreadLocalRandom;

/** A hash of bytes, a word at a time. It is seeded at start-up, so nobody can prepare keys that collide. */
final class ByteHash {
    private static final long SEED = ThreadLocalRandom.current().nextLong();
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

    private ByteHash() {}

    static int of(byte[] bytes) {
        int length = bytes.length;
        long hash = mix(SEED + length);
        if (length < Long.BYTES) {
            long word = 0;
            for (byte b : bytes) {
                word = word << 8 | (b & 0xFF);
            }
            hash = mix(hash ^ word);
        } else {
            for (int i = 0; i < length - Long.BYTES; i += Long.BYTES) {
                hash = mix(hash ^ Words.get(bytes, i));
            }
            hash = mix(hash ^ Words.get(bytes, length - Long.BYTES));
        }
        return (int) ((hash * MULTIPLIER) >>> 32);
    }

    /** Both halves of a 128-bit product, folded, so that every input bit reaches every output bit. */
    private static long mix(long value) {
        return Math.multiplyHigh(value, MULTIPLIER) ^ (value * MULTIPLIER);
    }
}
