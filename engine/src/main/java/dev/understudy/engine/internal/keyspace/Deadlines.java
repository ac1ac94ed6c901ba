package dev.understudy.engine.internal.keyspace;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys that expire, soonest first: a binary heap whose nodes know their place, so any can move or leave. */
final class Deadlines {
    private static final int MIN_CAPACITY = 16;
    private static final int BYTES_PER_DEADLINE = 38;

    static final class Deadline {
        private final Entry entry;
        private int index;
        long time;

        private Deadline(Entry entry) {
            this.entry = entry;
        }
    }

    private @Nullable Deadline[] heap = new Deadline[MIN_CAPACITY];
    private int size;

    int size() {
        return size;
    }

    long footprint() {
        return (long) size * BYTES_PER_DEADLINE;
    }

    @Nullable
    Entry soonest() {
        return size == 0 ? null : at(0).entry;
    }

    void set(Entry entry, long time) {
        Deadline deadline = entry.deadline;
        if (deadline == null) {
            if (size == heap.length) {
                heap = Arrays.copyOf(heap, size * 2);
            }
            deadline = new Deadline(entry);
            deadline.index = size++;
            entry.deadline = deadline;
        }
        deadline.time = time;
        settle(deadline, deadline.index);
    }

    void clear(Entry entry) {
        Deadline deadline = entry.deadline;
        if (deadline == null) {
            return;
        }
        entry.deadline = null;
        Deadline last = at(--size);
        heap[size] = null;
        if (last != deadline) {
            settle(last, deadline.index);
        }
    }

    /** Puts a deadline in its place, starting from a vacant index. */
    private void settle(Deadline deadline, int vacant) {
        int index = vacant;
        while (index > 0 && at((index - 1) / 2).time > deadline.time) {
            index = move((index - 1) / 2, index);
        }
        for (int child = 2 * index + 1; child < size; child = 2 * index + 1) {
            if (child + 1 < size && at(child + 1).time < at(child).time) {
                child++;
            }
            if (at(child).time >= deadline.time) {
                break;
            }
            index = move(child, index);
        }
        heap[index] = deadline;
        deadline.index = index;
    }

    private int move(int from, int to) {
        heap[to] = at(from);
        at(to).index = to;
        return from;
    }

    private Deadline at(int index) {
        return Objects.requireNonNull(heap[index]);
    }
}
