package dev.understudy.engine.internal.keyspace;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Deadlines for objects that have no room for one, soonest first. The fields of a hash are in one, and so are the
 * hashes with such fields. Keys expire far more commonly, and have the leaner {@link Deadlines}.
 */
final class Schedule<T> {
    private static final int BYTES_PER_DEADLINE = 100;

    private record Slot(long deadline, long serial) {}

    private final IdentityHashMap<T, Slot> slots = new IdentityHashMap<>();
    private final TreeMap<Slot, T> inOrder =
            new TreeMap<>(Comparator.comparingLong(Slot::deadline).thenComparingLong(Slot::serial));
    private long serials;

    int size() {
        return slots.size();
    }

    long footprint() {
        return (long) size() * BYTES_PER_DEADLINE;
    }

    /** Or {@link Entry#PERSISTENT}. */
    long deadlineOf(T item) {
        Slot slot = slots.get(item);
        return slot == null ? Entry.PERSISTENT : slot.deadline;
    }

    /** Or {@link Entry#PERSISTENT}. */
    long soonestDeadline() {
        return slots.isEmpty() ? Entry.PERSISTENT : inOrder.firstKey().deadline;
    }

    /** The item whose deadline is longest past, if any is. */
    @Nullable
    T overdue(long now) {
        return !slots.isEmpty() && now > soonestDeadline()
                ? inOrder.firstEntry().getValue()
                : null;
    }

    /** Sets a deadline, or with {@link Entry#PERSISTENT} removes it. */
    void set(T item, long deadline) {
        Slot old = slots.isEmpty() ? null : slots.remove(item);
        if (old != null) {
            inOrder.remove(old);
        }
        if (deadline != Entry.PERSISTENT) {
            Slot slot = new Slot(deadline, serials++);
            slots.put(item, slot);
            inOrder.put(slot, item);
        }
    }
}
