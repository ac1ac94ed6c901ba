package dev.understudy.engine.internal.data.stream;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The entries of a stream, in order of ID. */
public final class StreamEntries {
    private final TreeMap<StreamId, StreamNode> nodes = new TreeMap<>();
    private long size;
    private long footprint;
    private long radixNodes = 1;

    public long size() {
        return size;
    }

    public Collection<StreamNode> nodes() {
        return nodes.values();
    }

    /** See {@link RadixShape}. */
    public long radixNodes() {
        return radixNodes;
    }

    public @Nullable StreamEntry get(StreamId id) {
        Map.Entry<StreamId, StreamNode> node = nodes.floorEntry(id);
        return node == null ? null : node.getValue().get(id);
    }

    public @Nullable StreamEntry first() {
        List<StreamEntry> first = range(StreamId.MIN, StreamId.MAX, 1);
        return first.isEmpty() ? null : first.get(0);
    }

    public @Nullable StreamEntry last() {
        List<StreamEntry> last = reverseRange(StreamId.MIN, StreamId.MAX, 1);
        return last.isEmpty() ? null : last.get(0);
    }

    /** The first entries between two IDs, both included. */
    public List<StreamEntry> range(StreamId low, StreamId high, long limit) {
        List<StreamEntry> found = new ArrayList<>();
        for (StreamNode node : nodes.tailMap(Objects.requireNonNullElse(nodes.floorKey(low), low))
                .values()) {
            for (StreamEntry entry :
                    node.live().subList(node.rankOf(low), node.live().size())) {
                if (found.size() == limit || entry.id().isAfter(high)) {
                    return found;
                }
                found.add(entry);
            }
        }
        return found;
    }

    /** The last entries between two IDs, both included, from the highest down. */
    public List<StreamEntry> reverseRange(StreamId low, StreamId high, long limit) {
        List<StreamEntry> found = new ArrayList<>();
        for (StreamNode node : nodes.headMap(high, true).descendingMap().values()) {
            for (int i = node.rankOf(high) - (node.get(high) == null ? 1 : 0); i >= 0; i--) {
                StreamEntry entry = node.live().get(i);
                if (found.size() == limit || low.isAfter(entry.id())) {
                    return found;
                }
                found.add(entry);
            }
        }
        return found;
    }

    /** Adds a node whose base ID is after every ID here. */
    public void addNode(StreamNode node) {
        radixNodes += RadixShape.growth(nodes.navigableKeySet(), node.baseId());
        nodes.put(node.baseId(), node);
        size += node.live().size();
        footprint += node.footprint();
    }

    /** Removes the oldest entries until {@code length} are left. Returns how many it removed. */
    public long trimToLength(long length, Trimming trimming) {
        return trim(
                node -> size > length && size - node.live().size() >= length,
                node -> Math.max(0, size - length),
                trimming);
    }

    /** Removes the entries before this ID. Returns how many it removed. */
    public long trimBefore(StreamId id, Trimming trimming) {
        return trim(node -> id.isAfter(node.lastWrittenId()), node -> node.rankOf(id), trimming);
    }

    /** Offers each entry to {@code goes}, oldest first, for as long as it is surplus. Returns how many it removed. */
    public long trimEach(Predicate<StreamId> isSurplus, Predicate<StreamId> goes) {
        long before = size;
        for (StreamEntry entry = first(); entry != null && isSurplus.test(entry.id()); entry = after(entry.id())) {
            if (goes.test(entry.id())) {
                remove(entry.id());
            }
        }
        return before - size;
    }

    /** Adds an entry whose ID is after that of every live one. */
    void append(StreamEntry entry, StreamNode.Capacity capacity) {
        // XSETID can move the last ID back, before nodes that hold only deleted entries.
        while (!nodes.isEmpty() && !entry.id().isAfter(nodes.lastKey())) {
            removeNode(nodes.lastEntry().getValue());
        }
        StreamNode tail = nodes.isEmpty() ? null : nodes.lastEntry().getValue();
        if (tail == null || !tail.hasRoomFor(entry, capacity)) {
            tail = StreamNode.basedOn(entry);
            addNode(tail);
        }
        footprint -= tail.footprint();
        tail.add(entry, false);
        footprint += tail.footprint();
        size++;
    }

    boolean remove(StreamId id) {
        if (get(id) == null) {
            return false;
        }
        StreamNode node = nodes.floorEntry(id).getValue();
        node.live().remove(node.rankOf(id));
        size--;
        if (node.live().isEmpty()) {
            removeNode(node);
        }
        return true;
    }

    long footprint() {
        return footprint;
    }

    private @Nullable StreamEntry after(StreamId id) {
        List<StreamEntry> next = id.equals(StreamId.MAX) ? List.of() : range(id.next(), StreamId.MAX, 1);
        return next.isEmpty() ? null : next.get(0);
    }

    private long trim(Predicate<StreamNode> goesWhole, ToLongFunction<StreamNode> surplus, Trimming trimming) {
        long before = size;
        while (!nodes.isEmpty()) {
            StreamNode oldest = nodes.firstEntry().getValue();
            if (goesWhole.test(oldest) && before - size + oldest.live().size() <= trimming.limit()) {
                removeNode(oldest);
                continue;
            }
            if (!trimming.wholeNodes()) {
                int count = (int) surplus.applyAsLong(oldest);
                oldest.live().subList(0, count).clear();
                size -= count;
            }
            break;
        }
        return before - size;
    }

    private void removeNode(StreamNode node) {
        nodes.remove(node.baseId());
        radixNodes -= RadixShape.growth(nodes.navigableKeySet(), node.baseId());
        size -= node.live().size();
        footprint -= node.footprint();
    }

    /** How far trimming goes: all the way, or by whole nodes up to a limit of entries. */
    public record Trimming(boolean wholeNodes, long limit) {
        public static final Trimming EXACT = new Trimming(false, Long.MAX_VALUE);
    }
}
