package dev.understudy.engine.internal.data;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Bytes as the key of a Java map or set. It shares the array, which must not change. */
public final class Bytes implements Comparable<Bytes> {
    private final byte[] array;

    public Bytes(byte[] array) {
        this.array = array;
    }

    public byte[] array() {
        return array;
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
