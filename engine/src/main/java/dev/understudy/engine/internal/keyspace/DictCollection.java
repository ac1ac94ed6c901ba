package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.data.Dict;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A collection that keeps every element in a hash table, compact or not: a hash or a sorted set. */
public abstract class DictCollection<E extends Dict.Node> extends MemberCollection<E> {
    final Dict<E> byName = new Dict<>();

    public final @Nullable E get(byte[] name) {
        return byName.get(name);
    }

    @Override
    public final boolean contains(byte[] name) {
        return get(name) != null;
    }

    @Override
    public final int size() {
        return byName.size();
    }

    @Override
    public final byte[] nameOf(E element) {
        return element.key();
    }

    @Override
    public final E random(RandomGenerator random) {
        return byName.random(random);
    }

    @Override
    final long scanTable(long cursor, long count, Consumer<E> visitor) {
        return byName.scan(cursor, count, visitor);
    }
}
