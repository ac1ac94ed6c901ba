package dev.understudy.engine.internal.data.stream;

import dev.understudy.engine.internal.data.Bytes;
import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A stream: its entries, what it remembers of those that are gone, and its consumer groups. */
public final class StreamLog {
    /** Stands for a number of entries that deletions have made impossible to tell. */
    public static final long UNKNOWN = -1;

    private static final int OBJECTS_SIZE = 200;

    private final StreamEntries entries = new StreamEntries();
    private final TreeMap<Bytes, ConsumerGroup> groups = new TreeMap<>();
    private StreamId lastId = StreamId.MIN;
    private StreamId maxDeletedId = StreamId.MIN;
    private long entriesAdded;
    private long groupsFootprint;

    public StreamEntries entries() {
        return entries;
    }

    /** The ID of the newest entry, even if that has been deleted. */
    public StreamId lastId() {
        return lastId;
    }

    /** The ID of the oldest entry, or 0-0 if there is none. */
    public StreamId firstId() {
        StreamEntry first = entries.first();
        return first == null ? StreamId.MIN : first.id();
    }

    /** The highest ID that was deleted by name. Trimming does not count. */
    public StreamId maxDeletedId() {
        return maxDeletedId;
    }

    public long entriesAdded() {
        return entriesAdded;
    }

    public void setHistory(StreamId lastId, StreamId maxDeletedId, long entriesAdded) {
        this.lastId = lastId;
        this.maxDeletedId = maxDeletedId;
        this.entriesAdded = entriesAdded;
    }

    /** Adds an entry whose ID is after {@link #lastId}. */
    public void append(StreamEntry entry, StreamNode.Capacity capacity) {
        entries.append(entry, capacity);
        lastId = entry.id();
        entriesAdded++;
    }

    public boolean delete(StreamId id) {
        boolean deleted = entries.remove(id);
        if (deleted && id.isAfter(maxDeletedId)) {
            maxDeletedId = id;
        }
        return deleted;
    }

    public List<StreamEntry> after(StreamId id, long limit) {
        return lastId.isAfter(id) ? entries.range(id.next(), StreamId.MAX, limit) : List.of();
    }

    /** In order of name. */
    public Collection<ConsumerGroup> groups() {
        return groups.values();
    }

    public @Nullable ConsumerGroup group(byte[] name) {
        return groups.get(new Bytes(name));
    }

    /** Adds a group with a name that is not taken. */
    public ConsumerGroup addGroup(byte[] name, StreamId lastDeliveredId, long entriesRead) {
        ConsumerGroup group = new ConsumerGroup(name, growth -> groupsFootprint += growth);
        group.moveTo(lastDeliveredId, entriesRead);
        groups.put(new Bytes(name), group);
        return group;
    }

    public boolean removeGroup(byte[] name) {
        ConsumerGroup group = groups.remove(new Bytes(name));
        if (group != null) {
            groupsFootprint -= group.footprint();
        }
        return group != null;
    }

    /**
     * Moves a group on to the next entry that it has not read.
     *
     * @param allowsForGaps whether to look for missing entries from the group's place on, and not only from this entry
     */
    public void advance(ConsumerGroup group, StreamId id, boolean allowsForGaps) {
        StreamId place = group.lastDeliveredId();
        boolean gap = allowsForGaps ? firstId().isAfter(place) || hasDeletionFrom(place) : hasGapFrom(id);
        long read = group.entriesRead();
        if (read != UNKNOWN && !gap) {
            read++;
        } else if (entriesAdded != 0) {
            read = addedUpTo(id);
        }
        group.moveTo(id, read);
    }

    /** Whether the group has yet to read all that is left, with nothing deleted from among it. */
    public boolean isWhollyAheadOf(ConsumerGroup group) {
        return entries.size() == 0 || (firstId().isAfter(group.lastDeliveredId()) && !hasGap());
    }

    /** How many entries the group has yet to read, if that can be told. See {@link #advance} for the flag. */
    public OptionalLong lag(ConsumerGroup group, boolean allowsForGaps) {
        StreamId position = group.lastDeliveredId();
        boolean counted = entriesAdded != 0
                && group.entriesRead() != UNKNOWN
                && !(allowsForGaps ? hasDeletionFrom(position) : hasGapFrom(position));
        if (allowsForGaps && !position.equals(StreamId.MIN) && entries.size() > 0 && maxDeletedId.isAfter(position)) {
            return OptionalLong.empty();
        }
        long read = counted ? group.entriesRead() : addedUpTo(position);
        return read == UNKNOWN ? OptionalLong.empty() : OptionalLong.of(entriesAdded - read);
    }

    /** How many entries were ever added up to this ID. Without counting, that is known only at the stream's ends. */
    public long addedUpTo(StreamId id) {
        if (entriesAdded == 0) {
            return 0;
        }
        if (id.isAfter(lastId)) {
            return UNKNOWN;
        }
        if (entries.size() == 0 || id.equals(lastId)) {
            return entriesAdded;
        }
        if (hasGap() || id.isAfter(firstId())) {
            return UNKNOWN;
        }
        return entriesAdded - entries.size() + (id.equals(firstId()) ? 1 : 0);
    }

    public long footprint() {
        return OBJECTS_SIZE + entries.footprint() + groupsFootprint;
    }

    public StreamLog copy() {
        StreamLog copy = new StreamLog();
        entries.nodes().forEach(node -> copy.entries.addNode(node.copy()));
        copy.setHistory(lastId, maxDeletedId, entriesAdded);
        groups().forEach(group ->
                group.copyInto(copy.addGroup(group.name(), group.lastDeliveredId(), group.entriesRead())));
        return copy;
    }

    /** Whether an entry at or after this ID may be missing from among the remaining ones. */
    private boolean hasGapFrom(StreamId id) {
        return !id.isAfter(maxDeletedId) && hasGap();
    }

    /** The same, even if all the entries up to the deleted one have since been trimmed. */
    private boolean hasDeletionFrom(StreamId id) {
        return entries.size() > 0 && !maxDeletedId.equals(StreamId.MIN) && !id.isAfter(maxDeletedId);
    }

    private boolean hasGap() {
        return entries.size() > 0 && !firstId().isAfter(maxDeletedId);
    }
}
