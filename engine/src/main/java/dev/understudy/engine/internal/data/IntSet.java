package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.Objects;

/** A few integers in a sorted array. */
public final class IntSet {
    private long[] values = new long[4];
    private int size;

    public int size() {
        return size;
    }

    /** The integer with this many smaller ones. */
    public long at(int index) {
        return values[Objects.checkIndex(index, size)];
    }

    public boolean contains(long value) {
        return search(value) >= 0;
    }

    /** Returns whether it is new. */
    public boolean add(long value) {
        int index = ~search(value);
        if (index < 0) {
            return false;
        }
        if (size == values.length) {
            values = Arrays.copyOf(values, size * 2);
        }
        System.arraycopy(values, index, values, index + 1, size++ - index);
        values[index] = value;
        return true;
    }

    /** Returns whether it was there. */
    public boolean remove(long value) {
        int index = search(value);
        if (index >= 0) {
            System.arraycopy(values, index + 1, values, index, --size - index);
        }
        return index >= 0;
    }

    public IntSet copy() {
        IntSet copy = new IntSet();
        copy.values = values.clone();
        copy.size = size;
        return copy;
    }

    private int search(long value) {
        return Arrays.binarySearch(values, 0, size, value);
    }
}
