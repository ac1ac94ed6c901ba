package dev.understudy.engine.internal.data;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Bytes as the key of a Java map or set. It shares the array, which must not change. */
@SuppressWarnings("ArrayRecordComponent") // It is compared by content.
public record Bytes(byte[] array) implements Comparable<Bytes> {

    /** What C sees of the text: the array itself, unless it holds a NUL. */
    public static byte[] upToNul(byte[] text) {
        for (int i = 0; i < text.length; i++) {
            if (text[i] == 0) {
                return Arrays.copyOf(text, i);
            }
        }
        return text;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(array, that.array);
    }

    @Override
    public int hashCode() {
        return ByteHash.of(array);
    }

    @Override
    public int compareTo(Bytes other) {
        return Arrays.compareUnsigned(array, other.array);
    }
}
