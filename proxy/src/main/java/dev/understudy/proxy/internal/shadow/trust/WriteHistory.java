package dev.understudy.proxy.internal.shadow.trust;

import static java.util.Objects.requireNonNull;

import dev.understudy.proxy.internal.journal.Exchange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The latest writes, bounded in number and in bytes, so that a mismatch can be given with what led up to it. */
public final class WriteHistory {
    private static final int EVENTS = 1 << 14;
    private static final long MAX_BYTES = 8 << 20;
    private static final int MAX_TRACE = 200;
    private static final int MAX_STEPS = 4 * MAX_TRACE;

    /**
     * One key's part in a write. The events of keys with one hash are chained, newest first.
     *
     * @param keys all the keys of the write
     * @param overwrote whether nothing before it matters to this key
     */
    private record Event(
            long id,
            List<Key> keys,
            List<byte[][]> commands,
            boolean overwrote,
            long order,
            long previous,
            long weight) {}

    /** Writes, oldest first. They are complete if they go back to when each key was overwritten or copied. */
    public record Trace(List<byte[][]> commands, boolean complete) {}

    private final @Nullable Event[] events = new Event[EVENTS];
    private final long[] newest = new long[EVENTS];
    private long first = 1;
    private long next = 1;
    private long bytes;

    /** Where the next write will go. */
    public long position() {
        return next;
    }

    public void add(List<Key> keys, byte[][] command, boolean overwrote) {
        add(keys, List.<byte[][]>of(command), overwrote);
    }

    public void add(List<Key> keys, List<byte[][]> commands, boolean overwrote) {
        long weight = 0;
        for (int i = 0; i < commands.size(); i++) {
            weight += Exchange.weightOf(Arrays.asList(commands.get(i)));
        }
        long order = next;
        for (int i = 0; i < keys.size(); i++) {
            if (next - first == EVENTS) {
                forgetOldest();
            }
            long id = keys.get(i).id();
            // The last event is the last to be forgotten, so it is the one that answers for the memory.
            long share = i == keys.size() - 1 ? weight : 0;
            events[index(next)] = new Event(id, keys, commands, overwrote, order, newest[index(id)], share);
            newest[index(id)] = next++;
            bytes += share;
        }
        while (bytes > MAX_BYTES) {
            forgetOldest();
        }
    }

    public void clear() {
        while (first < next) {
            forgetOldest();
        }
    }

    /** Whether the key's last write replaced all that it held. */
    public boolean endsWithOverwrite(Key key) {
        List<Event> past = eventsOf(key, next);
        return past.size() == 1 && past.get(0).overwrote();
    }

    /** The writes before a position that made these keys what they were, and those that made their sources. */
    public Trace trace(List<Key> keys, long before) {
        record Question(Key key, long before) {}
        SortedMap<Long, List<byte[][]>> writes = new TreeMap<>();
        Deque<Question> open = new ArrayDeque<>();
        keys.forEach(key -> open.add(new Question(key, before)));
        boolean complete = true;
        for (int asked = 0; !open.isEmpty() && writes.size() < MAX_TRACE && asked < MAX_TRACE; asked++) {
            Question question = open.remove();
            List<Event> past = eventsOf(question.key(), question.before());
            complete &= !past.isEmpty() && past.get(past.size() - 1).overwrote();
            for (Event event : past) {
                if (writes.put(event.order(), event.commands()) == null && !event.overwrote()) {
                    event.keys().stream()
                            .filter(source -> !source.equals(question.key()))
                            .forEach(source -> open.add(new Question(source, event.order())));
                }
            }
        }
        return new Trace(writes.values().stream().flatMap(List::stream).toList(), complete && open.isEmpty());
    }

    /** Newest first, and no further back than an overwrite. */
    private List<Event> eventsOf(Key key, long before) {
        List<Event> found = new ArrayList<>();
        long position = newest[index(key.id())];
        for (int steps = 0; position >= first && steps < MAX_STEPS && found.size() < MAX_TRACE; steps++) {
            Event event = requireNonNull(events[index(position)]);
            if (event.id() == key.id() && position < before) {
                found.add(event);
                if (event.overwrote()) {
                    break;
                }
            }
            position = event.previous();
        }
        return found;
    }

    private void forgetOldest() {
        bytes -= requireNonNull(events[index(first)]).weight();
        events[index(first++)] = null;
    }

    private static int index(long number) {
        return (int) number & (EVENTS - 1);
    }
}
