package dev.understudy.engine.internal.data.stream;

import dev.understudy.engine.internal.data.Listpack;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A run of entries that Redis would keep in one listpack. Approximate trimming removes only whole nodes, so a node must
 * fill up exactly when Redis's does: it tracks the size of that listpack, in which deleted entries keep their room.
 */
public final class StreamNode {
    /** What a node may hold. An entry count of 0 sets no limit. */
    public record Capacity(long entries, long bytes) {
        private static final long MAX_BYTES = 1 << 30;

        public Capacity {
            bytes = bytes == 0 ? MAX_BYTES : Math.min(bytes, MAX_BYTES);
        }
    }

    private static final int OBJECTS_SIZE = 240;
    private static final Comparator<StreamEntry> BY_ID = Comparator.comparing(StreamEntry::id);

    private final StreamId baseId;
    private final List<byte[]> baseFields;
    private final List<StreamEntry> written = new ArrayList<>();
    private final List<StreamEntry> live = new ArrayList<>();

    /** Without the two counts that open the listpack, whose widths change. */
    private long packedSize;

    private long footprint = OBJECTS_SIZE;

    /** An empty node. Its entries are packed as differences from this ID and these fields. */
    public StreamNode(StreamId baseId, List<byte[]> baseFields) {
        this.baseId = baseId;
        this.baseFields = baseFields;
        packedSize = Listpack.FRAME_SIZE + Listpack.sizeOf(baseFields.size()) + Listpack.sizeOf(0);
        baseFields.forEach(field -> packedSize += Listpack.sizeOf(field));
    }

    static StreamNode basedOn(StreamEntry entry) {
        return new StreamNode(
                entry.id(),
                IntStream.range(0, entry.fieldCount()).mapToObj(entry::field).toList());
    }

    public StreamId baseId() {
        return baseId;
    }

    public List<byte[]> baseFields() {
        return baseFields;
    }

    /** All entries in the order they were added, the deleted ones too. */
    public List<StreamEntry> written() {
        return written;
    }

    /** The entries that are not deleted, in order. */
    public List<StreamEntry> live() {
        return live;
    }

    public void add(StreamEntry entry, boolean deleted) {
        written.add(entry);
        if (!deleted) {
            live.add(entry);
        }
        packedSize += packedSize(entry);
        footprint += entry.footprint();
    }

    public boolean hasBaseFields(StreamEntry entry) {
        boolean same = entry.fieldCount() == baseFields.size();
        for (int i = 0; same && i < baseFields.size(); i++) {
            same = Arrays.equals(entry.field(i), baseFields.get(i));
        }
        return same;
    }

    /** The size of the listpack that Redis would hold. */
    private long packedSize() {
        return packedSize + Listpack.sizeOf(live.size()) + Listpack.sizeOf(written.size() - live.size());
    }

    boolean hasRoomFor(StreamEntry entry, Capacity capacity) {
        return (capacity.entries == 0 || written.size() < capacity.entries)
                && packedSize() + entry.textLength() < capacity.bytes;
    }

    StreamId lastWrittenId() {
        return written.get(written.size() - 1).id();
    }

    /** How many live entries come before this ID. */
    int rankOf(StreamId id) {
        int found = Collections.binarySearch(live, new StreamEntry(id, List.of()), BY_ID);
        return found < 0 ? ~found : found;
    }

    @Nullable
    StreamEntry get(StreamId id) {
        int rank = rankOf(id);
        return rank < live.size() && live.get(rank).id().equals(id) ? live.get(rank) : null;
    }

    long footprint() {
        return footprint;
    }

    StreamNode copy() {
        StreamNode copy = new StreamNode(baseId, baseFields);
        copy.written.addAll(written);
        copy.live.addAll(live);
        copy.packedSize = packedSize;
        copy.footprint = footprint;
        return copy;
    }

    /** Flags, the ID, the fields unless they are the base's, the values, and how many cells all those took. */
    private long packedSize(StreamEntry entry) {
        int count = entry.fieldCount();
        boolean packsFields = !hasBaseFields(entry);
        long size = Listpack.sizeOf(0)
                + Listpack.sizeOf(entry.id().millis() - baseId.millis())
                + Listpack.sizeOf(entry.id().sequence() - baseId.sequence());
        for (int i = 0; i < count; i++) {
            size += Listpack.sizeOf(entry.value(i)) + (packsFields ? Listpack.sizeOf(entry.field(i)) : 0);
        }
        return size
                + (packsFields ? Listpack.sizeOf(count) + Listpack.sizeOf(2L * count + 4) : Listpack.sizeOf(count + 3));
    }
}
