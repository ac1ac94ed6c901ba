package dev.understudy.engine.internal.data.stream;

/** The ID of a stream entry. Both parts are unsigned. */
public record StreamId(long millis, long sequence) implements Comparable<StreamId> {
    /** The highest value of either part. */
    public static final long MAX_PART = -1;

    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(MAX_PART, MAX_PART);

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    /** The lowest ID after this one. {@link #MAX} wraps around. */
    public StreamId next() {
        return new StreamId(sequence == MAX_PART ? millis + 1 : millis, sequence + 1);
    }

    /** The highest ID before this one. {@link #MIN} wraps around. */
    public StreamId previous() {
        return new StreamId(sequence == 0 ? millis - 1 : millis, sequence - 1);
    }

    @Override
    public int compareTo(StreamId other) {
        return millis != other.millis
                ? Long.compareUnsigned(millis, other.millis)
                : Long.compareUnsigned(sequence, other.sequence);
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(millis) + "-" + Long.toUnsignedString(sequence);
    }
}
