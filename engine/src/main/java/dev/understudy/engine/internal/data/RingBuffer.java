package dev.understudy.engine.internal.data;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import java.util.RandomAccess;

/** Strings in a circular array: both ends, and any place by its index, are reached in constant time. */
public final class RingBuffer extends AbstractList<byte[]> implements RandomAccess {
    private static final int MIN_CAPACITY = 4;
    private static final int SLOT_SIZE = 4;

    /** Fills the slots that hold no element, so that what they held can be collected. */
    private static final byte[] VACANT = new byte[0];

    /** Its length is a power of two, so that a mask wraps an index. */
    private byte[][] slots = new byte[MIN_CAPACITY][];

    private int head;
    private int size;
    private long elementsFootprint;
    private long textSize;
    private long packedSize = Listpack.FRAME_SIZE;

    @Override
    public int size() {
        return size;
    }

    public long footprint() {
        return (long) SLOT_SIZE * slots.length + elementsFootprint;
    }

    /** The elements' lengths, added up. */
    public long textSize() {
        return textSize;
    }

    /** The size of a listpack of these elements. */
    public long packedSize() {
        return packedSize;
    }

    @Override
    public byte[] get(int index) {
        return slots[slot(Objects.checkIndex(index, size))];
    }

    @Override
    public byte[] set(int index, byte[] element) {
        byte[] old = get(index);
        slots[slot(index)] = element;
        account(element, 1);
        account(old, -1);
        return old;
    }

    /** Moves the shorter side to make room. */
    @Override
    public void add(int index, byte[] element) {
        Objects.checkIndex(index, size + 1);
        if (size == slots.length) {
            resize(size * 2);
        }
        if (index < size - index) {
            head = slot(-1);
            move(1, 0, index);
        } else {
            move(index, index + 1, size - index);
        }
        slots[slot(index)] = element;
        size++;
        account(element, 1);
    }

    @Override
    public byte[] remove(int index) {
        byte[] element = get(index);
        removeRange(index, index + 1);
        return element;
    }

    @Override
    public void removeRange(int from, int to) {
        for (int i = from; i < to; i++) {
            account(get(i), -1);
        }
        closeGap(from, to);
    }

    /** Removes up to {@code limit} elements equal to this one, those nearest the given end. Returns how many. */
    public int removeEqual(byte[] element, long limit, boolean fromTail) {
        int step = fromTail ? -1 : 1;
        int read = fromTail ? size - 1 : 0;
        int write = read;
        int removed = 0;
        for (; read >= 0 && read < size && removed < limit; read += step) {
            byte[] candidate = slots[slot(read)];
            if (Arrays.equals(candidate, element)) {
                removed++;
            } else {
                slots[slot(write)] = candidate;
                write += step;
            }
        }
        int gap = fromTail ? read + 1 : write;
        closeGap(gap, gap + removed);
        account(element, -removed);
        return removed;
    }

    private void account(byte[] element, long copies) {
        elementsFootprint += copies * Footprint.of(element);
        textSize += copies * element.length;
        packedSize += copies * Listpack.sizeOf(element);
    }

    private void closeGap(int from, int to) {
        int width = to - from;
        if (width == 0) {
            return;
        }
        if (from < size - to) {
            move(0, width, from);
            vacate(0, width);
            head = slot(width);
        } else {
            move(to, from, size - to);
            vacate(size - width, size);
        }
        size -= width;
        if (size < slots.length / 4 && slots.length > MIN_CAPACITY) {
            resize(Math.max(MIN_CAPACITY, Integer.highestOneBit(size) * 4));
        }
    }

    private void move(int from, int to, int count) {
        for (int n = 0; n < count; n++) {
            int i = to < from ? n : count - 1 - n;
            slots[slot(to + i)] = slots[slot(from + i)];
        }
    }

    private void vacate(int from, int to) {
        for (int i = from; i < to; i++) {
            slots[slot(i)] = VACANT;
        }
    }

    private void resize(int capacity) {
        byte[][] resized = new byte[capacity][];
        int beforeWrap = Math.min(size, slots.length - head);
        System.arraycopy(slots, head, resized, 0, beforeWrap);
        System.arraycopy(slots, 0, resized, beforeWrap, size - beforeWrap);
        slots = resized;
        head = 0;
    }

    private int slot(int index) {
        return (head + index) & (slots.length - 1);
    }
}
