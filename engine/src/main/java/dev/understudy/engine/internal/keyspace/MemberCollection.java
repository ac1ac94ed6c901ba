package dev.understudy.engine.internal.keyspace;

import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * What hashes, sets and sorted sets share: elements with distinct names.
 *
 * <p>Each starts <em>compact</em>, and stops being so for good once it outgrows the configured limits. Clients can
 * tell, as in Redis: a compact collection has a stable order, and is scanned in one step.
 */
public abstract class MemberCollection<E> extends Value implements Iterable<E> {
    public abstract int size();

    public abstract boolean isCompact();

    public abstract byte[] nameOf(E element);

    public abstract boolean contains(byte[] name);

    /** Returns whether it was there. */
    public abstract boolean remove(byte[] name);

    /** Any element. The collection must not be empty. */
    public abstract E random(RandomGenerator random);

    /** One step of a scan, as {@link Dict#scan} describes. */
    public final long scan(long cursor, long count, Consumer<E> visitor) {
        if (isCompact()) {
            forEach(visitor);
            return 0;
        }
        return scanTable(cursor, count, visitor);
    }

    abstract long scanTable(long cursor, long count, Consumer<E> visitor);

    @Override
    public final boolean isGone() {
        return size() == 0;
    }
}
