package dev.understudy.engine.internal.data.stream;

import dev.understudy.engine.internal.data.Footprint;
import java.util.List;

/**
 * One entry of a stream. It never changes.
 *
 * @param pairs fields and their values in turn
 */
public record StreamEntry(StreamId id, List<byte[]> pairs) {
    private static final int OBJECTS_SIZE = 104;
    private static final int REFERENCE_SIZE = 4;

    public int fieldCount() {
        return pairs.size() / 2;
    }

    public byte[] field(int index) {
        return pairs.get(2 * index);
    }

    public byte[] value(int index) {
        return pairs.get(2 * index + 1);
    }

    long textLength() {
        long length = 0;
        for (byte[] text : pairs) {
            length += text.length;
        }
        return length;
    }

    long footprint() {
        long footprint = OBJECTS_SIZE;
        for (byte[] text : pairs) {
            footprint += REFERENCE_SIZE + Footprint.of(text);
        }
        return footprint;
    }
}
