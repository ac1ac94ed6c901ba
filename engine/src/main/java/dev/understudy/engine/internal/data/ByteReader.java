package dev.understudy.engine.internal.data;

import java.util.Arrays;

/** Reads bytes that cannot be trusted. Asking for more than there is throws {@link MalformedException}. */
public class ByteReader {
    private final byte[] bytes;
    private int position;

    public ByteReader(byte[] bytes) {
        this.bytes = bytes;
    }

    public int position() {
        return position;
    }

    public int remaining() {
        return bytes.length - position;
    }

    /** The next byte, unsigned. */
    public int next() {
        return bytes[advance(1)] & 0xFF;
    }

    public byte[] take(long length) {
        int from = advance(length);
        return Arrays.copyOfRange(bytes, from, position);
    }

    public void skip(long length) {
        advance(length);
    }

    /** An unsigned number of this many bytes, the highest first. */
    public long bigEndian(int width) {
        long value = 0;
        for (int i = 0; i < width; i++) {
            value = value << 8 | next();
        }
        return value;
    }

    /** An unsigned number of this many bytes, the lowest first. */
    public long littleEndian(int width) {
        return Long.reverseBytes(bigEndian(width)) >>> (Long.SIZE - 8 * width);
    }

    /** A number in two's complement of this many bytes, the lowest first. */
    public long signed(int width) {
        return Long.reverseBytes(bigEndian(width)) >> (Long.SIZE - 8 * width);
    }

    private int advance(long length) {
        MalformedException.require(length >= 0 && length <= remaining(), "a length runs past the end");
        position += (int) length;
        return position - (int) length;
    }
}
