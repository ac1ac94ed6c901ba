package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.data.Bytes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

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

    public final Stream<byte[]> names() {
        return StreamSupport.stream(spliterator(), false).map(this::nameOf);
    }

    /** The names that are in none of the others, in time linear in the total size. */
    public final List<byte[]> without(List<? extends MemberCollection<?>> others) {
        List<byte[]> names = names().collect(Collectors.toCollection(ArrayList::new));
        Set<Bytes> excluded = new HashSet<>();
        for (MemberCollection<?> other : others) {
            if (other.size() < names.size()) {
                other.names().forEach(name -> excluded.add(new Bytes(name)));
            } else {
                names.removeIf(other::contains);
            }
        }
        names.removeIf(name -> excluded.contains(new Bytes(name)));
        return names;
    }

    /** Up to {@code limit} names that are in all the collections, in the order of the smallest. */
    public static List<byte[]> common(List<? extends MemberCollection<?>> collections, long limit) {
        MemberCollection<?> smallest = Collections.min(collections, Comparator.comparingInt(MemberCollection::size));
        return smallest.names()
                .filter(name -> collections.stream().allMatch(other -> other == smallest || other.contains(name)))
                .limit(limit)
                .toList();
    }

    @Override
    public final boolean isGone() {
        return size() == 0;
    }
}
