package dev.understudy.engine.internal.data;

import java.util.OptionalLong;

/** An integer of 1 to 64 bits at any bit offset, most significant bit first. Unsigned ones have at most 63. */
public record BitField(boolean signed, int width, long offset) {
    /** What happens to a value that does not fit. */
    public enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    /** How many bytes a string needs to hold this field. */
    public int bytesNeeded() {
        return (int) ((offset + width + 7) >>> 3);
    }

    /** Reads the field from the first {@code length} bytes. Bits past them are zero. */
    public long read(byte[] bytes, int length) {
        long value = 0;
        for (long bit = offset, end = offset + width; bit < end; ) {
            int index = (int) (bit >>> 3);
            int available = 8 - (int) (bit & 7);
            int taken = (int) Math.min(available, end - bit);
            int source = index < length ? bytes[index] : 0;
            value = value << taken | ((source >> (available - taken)) & ((1 << taken) - 1));
            bit += taken;
        }
        return wrap(value);
    }

    public void write(byte[] bytes, long value) {
        for (long bit = offset, end = offset + width; bit < end; ) {
            int index = (int) (bit >>> 3);
            int available = 8 - (int) (bit & 7);
            int taken = (int) Math.min(available, end - bit);
            int mask = ((1 << taken) - 1) << (available - taken);
            bit += taken;
            int part = (int) (value >>> (end - bit)) << (available - taken);
            bytes[index] = (byte) ((bytes[index] & ~mask) | (part & mask));
        }
    }

    /** What the field holds after a SET, or nothing if that fails. */
    public OptionalLong fit(long value, Overflow overflow) {
        // Redis reads the value for an unsigned field as unsigned, so a negative one is too large, not too small.
        // Its range check for a signed field overflows in turn, with the same effect, for the most negative values.
        boolean readAsLarge = signed ? width < Long.SIZE && value <= Long.MIN_VALUE + max() : value < 0;
        return resolve(value, value > max() || readAsLarge, value < min(), overflow);
    }

    /** What a field that holds {@code value} holds after an INCRBY, or nothing if that fails. */
    public OptionalLong add(long value, long increment, Overflow overflow) {
        boolean above = increment > 0 && value > max() - increment;
        boolean below = increment < 0 && (signed ? value < min() - increment : value + increment < 0);
        return resolve(value + increment, above, below, overflow);
    }

    private OptionalLong resolve(long value, boolean above, boolean below, Overflow overflow) {
        if (overflow == Overflow.WRAP || !(above || below)) {
            return OptionalLong.of(wrap(value));
        }
        return overflow == Overflow.SAT ? OptionalLong.of(above ? max() : min()) : OptionalLong.empty();
    }

    private long wrap(long value) {
        int unused = Long.SIZE - width;
        return signed ? value << unused >> unused : value << unused >>> unused;
    }

    private long max() {
        return Long.MAX_VALUE >>> (Long.SIZE - width - (signed ? 0 : 1));
    }

    private long min() {
        return signed ? -max() - 1 : 0;
    }
}
