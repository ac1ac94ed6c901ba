package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.data.BitOperation;
import dev.understudy.engine.internal.data.Footprint;
import dev.understudy.engine.internal.data.Integers;
import java.util.Arrays;

/**
 * A string, in one of two forms. As it arrives it is <em>frozen</em>: its array never changes, so replies and other
 * keys share it freely. The first edit in place makes it <em>editable</em>: it owns an array with room to grow.
 */
public final class StringValue extends Value implements BitOperation.Operand {
    public static final StringValue EMPTY = frozen(new byte[0]);

    private static final int MAX_EMBEDDED_LENGTH = 44;
    private static final int MAX_SPARE_CAPACITY = 64 * 1024 * 1024;
    private static final int OBJECT_SIZE = 32;

    /** Zero past the length. */
    private byte[] array;

    private int length;
    private final boolean editable;

    private StringValue(byte[] array, boolean editable) {
        this.array = array;
        this.length = array.length;
        this.editable = editable;
    }

    /** Shares an array that nobody will change. */
    public static StringValue frozen(byte[] bytes) {
        return new StringValue(bytes, false);
    }

    /** Takes over an array that nobody else holds. */
    public static StringValue editable(byte[] bytes) {
        return new StringValue(bytes, true);
    }

    /** The content up to {@link #length}, with no copy. It must not outlive the command: use {@link #toBytes}. */
    @Override
    public byte[] array() {
        return array;
    }

    @Override
    public int length() {
        return length;
    }

    public boolean isEditable() {
        return editable;
    }

    /** The content, in an array that will never change. */
    public byte[] toBytes() {
        return editable ? Arrays.copyOf(array, length) : array;
    }

    /** Pads an editable string with zeros to at least this length. */
    void extendTo(int newLength) {
        if (newLength > array.length) {
            array = grow(newLength);
        }
        length = Math.max(length, newLength);
    }

    private byte[] grow(int needed) {
        try {
            return Arrays.copyOf(array, needed + Math.min(length / 2, MAX_SPARE_CAPACITY));
        } catch (OutOfMemoryError e) {
            return Arrays.copyOf(array, needed); // Spare room is only a speed-up.
        }
    }

    @Override
    public ValueType type() {
        return ValueType.STRING;
    }

    @Override
    public String encoding() {
        if (editable || length > MAX_EMBEDDED_LENGTH) {
            return "raw";
        }
        return Integers.parse(array).isPresent() ? "int" : "embstr";
    }

    @Override
    public long footprint() {
        return Footprint.of(array) + (editable ? OBJECT_SIZE : 0);
    }

    @Override
    public StringValue copy() {
        return editable ? editable(toBytes()) : this;
    }
}
