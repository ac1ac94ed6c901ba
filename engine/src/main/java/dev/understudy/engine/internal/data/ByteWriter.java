package dev.understudy.engine.internal.data;

import java.io.ByteArrayOutputStream;

/** Collects bytes, and numbers of any width in either byte order. */
public class ByteWriter extends ByteArrayOutputStream {
    public void bigEndian(long value, int width) {
        for (int i = width - 1; i >= 0; i--) {
            write((int) (value >>> (8 * i)));
        }
    }

    public void littleEndian(long value, int width) {
        for (int i = 0; i < width; i++) {
            write((int) (value >>> (8 * i)));
        }
    }
}
