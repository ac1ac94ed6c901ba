package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.data.ByteReader;
import org.jspecify.annotations.Nullable;

/**
 * Expands LZF, with which Redis compresses long strings.
 *
 * <pre>
 * 000nnnnn bytes               n + 1 bytes as they are
 * nnnddddd dddddddd            n + 2 bytes again, from d + 1 back
 * 111ddddd nnnnnnnn dddddddd   n + 9 bytes again, from d + 1 back
 * </pre>
 */
final class Lzf {
    private static final int MAX_LENGTH = 512 * 1024 * 1024;
    private static final int LONG_REPEAT = 7;

    private Lzf() {}

    static byte[] expand(byte[] compressed, long length) {
        require(length <= MAX_LENGTH, "a string is too long");
        require(walk(compressed, null) == length, "a compressed string misstates its length");
        byte[] expanded = new byte[(int) length];
        walk(compressed, expanded);
        return expanded;
    }

    /** Returns the expanded length. With no output it only measures, so that a false length allocates nothing. */
    private static long walk(byte[] compressed, byte @Nullable [] out) {
        ByteReader in = new ByteReader(compressed);
        long size = 0;
        while (in.remaining() > 0) {
            int tag = in.next();
            int kind = tag >> 5;
            int count;
            if (kind == 0) {
                count = tag + 1;
                in.skip(count);
                if (out != null) {
                    System.arraycopy(compressed, in.position() - count, out, (int) size, count);
                }
            } else {
                count = kind + 2 + (kind == LONG_REPEAT ? in.next() : 0);
                int distance = ((tag & 0x1F) << 8 | in.next()) + 1;
                require(distance <= size, "a compressed string refers to before its start");
                for (int i = 0; out != null && i < count; i++) {
                    out[(int) size + i] = out[(int) size + i - distance]; // The two ranges may overlap.
                }
            }
            size += count;
        }
        return size;
    }
}
