package dev.understudy.resp.internal;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** Collects one string of a declared length. Memory follows the bytes that arrive, never the length they claim. */
final class BulkReader {
    private static final byte[] EMPTY = {};

    private byte[] bytes = EMPTY;
    private int length;
    private int received;
    private boolean discarding;

    void start(int declaredLength) {
        length = declaredLength;
        received = 0;
    }

    /** Takes what has arrived, and says whether that completes the string. */
    boolean read(ByteBuf in) {
        int count = Math.min(length - received, in.readableBytes());
        if (discarding) {
            in.skipBytes(count);
        } else {
            if (received + count > bytes.length) {
                bytes = Arrays.copyOf(bytes, (int) Math.min(length, Math.max(received + count, 4L * bytes.length)));
            }
            in.readBytes(bytes, received, count);
        }
        received += count;
        return received == length;
    }

    byte[] take() {
        byte[] complete = bytes;
        bytes = EMPTY;
        return complete;
    }

    /** While on, bytes are counted off and not kept. */
    void discard(boolean on) {
        discarding = on;
        bytes = EMPTY;
    }
}
