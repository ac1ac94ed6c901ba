package dev.understudy.core.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A map that forgets what was least recently used once its values weigh too much. */
public final class BoundedMap<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>(16, 0.75f, true);
    private final long capacity;
    private final ToLongFunction<V> weigher;
    private long weight;

    public BoundedMap(long capacity, ToLongFunction<V> weigher) {
        this.capacity = capacity;
        this.weigher = weigher;
    }

    public @Nullable V get(K key) {
        return entries.get(key);
    }

    /** Returns the value that it replaces. */
    public @Nullable V put(K key, V value) {
        V old = remove(key);
        entries.put(key, value);
        weight += weigher.applyAsLong(value);
        while (weight > capacity) {
            remove(entries.keySet().iterator().next());
        }
        return old;
    }

    public @Nullable V remove(K key) {
        V old = entries.remove(key);
        weight -= old == null ? 0 : weigher.applyAsLong(old);
        return old;
    }

    public void clear() {
        entries.clear();
        weight = 0;
    }
}
