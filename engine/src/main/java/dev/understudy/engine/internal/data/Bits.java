package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.concurrent.ForkJoinTask;

/**
 * Reads, writes, counts and finds bits. Bit 0 is the most significant bit of byte 0:
 *
 * <pre>
 * byte    0                 1
 * bit     0 1 2 3 4 5 6 7   8 9 ...
 * mask    80 40 ...    01   80 40 ...
 * </pre>
 *
 * Ranges of bits include both ends, and must lie inside the array.
 */
public final class Bits {
    /** Counted in one go: short enough for an int sum, which the JIT handles better than a long one. */
    private static final int COUNT_BLOCK = 1 << 20;
    /** Below this, waking another thread takes longer than counting half. */
    private static final int SHARED_FROM = 4 << 20;

    /** Compared in one go: the run stays in the first-level cache. */
    private static final int RUN_LENGTH = 4096;

    private static final byte[] ZEROS = new byte[RUN_LENGTH];
    private static final byte[] ONES = new byte[RUN_LENGTH];

    static {
        Arrays.fill(ONES, (byte) 0xFF);
    }

    private Bits() {}

    public static boolean get(byte[] bytes, long bit) {
        return (bytes[byteOf(bit)] & maskOf(bit)) != 0;
    }

    public static void set(byte[] bytes, long bit, boolean on) {
        int index = byteOf(bit);
        bytes[index] = (byte) (on ? bytes[index] | maskOf(bit) : bytes[index] & ~maskOf(bit));
    }

    /** How many bits of the range are set. */
    public static long count(byte[] bytes, long first, long last) {
        int firstByte = byteOf(first);
        int lastByte = byteOf(last);
        return countBytes(bytes, firstByte, lastByte + 1)
                - Integer.bitCount(bytes[firstByte] & 0xFF & ~maskFrom(first))
                - Integer.bitCount(bytes[lastByte] & 0xFF & ~maskUpTo(last));
    }

    /** The first bit of the range that has this value, or -1. */
    public static long find(byte[] bytes, long first, long last, boolean on) {
        int flip = on ? 0 : 0xFF;
        int index = byteOf(first);
        int hits = (bytes[index] ^ flip) & maskFrom(first);
        if (hits == 0) {
            index = skipRun(bytes, index + 1, byteOf(last) + 1, on ? ZEROS : ONES);
            if (index < 0) {
                return -1;
            }
            hits = (bytes[index] ^ flip) & 0xFF;
        }
        long found = index * 8L + Integer.numberOfLeadingZeros(hits << 24);
        return found <= last ? found : -1;
    }

    /** Memory gives two cores more than it gives one. If no other thread takes the second half in time, this one does. */
    private static long countBytes(byte[] bytes, int from, int to) {
        if (to - from < SHARED_FROM) {
            return countAlone(bytes, from, to);
        }
        int middle = (from + to) >>> 1;
        ForkJoinTask<Long> secondHalf =
                ForkJoinTask.adapt(() -> countAlone(bytes, middle, to)).fork();
        return countAlone(bytes, from, middle) + secondHalf.join();
    }

    private static long countAlone(byte[] bytes, int from, int to) {
        int blocks = (to - from) / VectorCount.BLOCK;
        int rest = blocks > 0 && VectorCount.isFaster() ? from + blocks * VectorCount.BLOCK : from;
        long count = rest > from ? VectorCount.count(bytes, from, rest) : 0;
        for (; rest < to; rest += COUNT_BLOCK) {
            count += countByWords(bytes, rest, Math.min(rest + COUNT_BLOCK, to));
        }
        return count;
    }

    /** Four words at a time, since the processor can count several at once but adds to one sum only once a cycle. */
    static int countByWords(byte[] bytes, int from, int to) {
        int count = 0;
        int i = from;
        for (; i <= to - 4 * Long.BYTES; i += 4 * Long.BYTES) {
            int low = Long.bitCount(Words.get(bytes, i)) + Long.bitCount(Words.get(bytes, i + 8));
            int high = Long.bitCount(Words.get(bytes, i + 16)) + Long.bitCount(Words.get(bytes, i + 24));
            count += low + high;
        }
        for (; i < to; i++) {
            count += Integer.bitCount(bytes[i] & 0xFF);
        }
        return count;
    }

    /** The first index in {@code [from, to)} that breaks the run, or -1. The JDK's mismatch is a vector loop. */
    private static int skipRun(byte[] bytes, int from, int to, byte[] run) {
        for (int start = from; start < to; start += RUN_LENGTH) {
            int length = Math.min(RUN_LENGTH, to - start);
            int mismatch = Arrays.mismatch(bytes, start, start + length, run, 0, length);
            if (mismatch >= 0) {
                return start + mismatch;
            }
        }
        return -1;
    }

    private static int byteOf(long bit) {
        return (int) (bit >>> 3);
    }

    private static int maskOf(long bit) {
        return 0x80 >>> (bit & 7);
    }

    private static int maskFrom(long bit) {
        return 0xFF >>> (bit & 7);
    }

    private static int maskUpTo(long bit) {
        return (0xFF80 >>> (bit & 7)) & 0xFF;
    }
}
