package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.data.ByteReader;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.ConsumerGroup.Pending;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.data.stream.StreamNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A stream in a payload. Each list starts with its count. Redis 7.0 added the history, which is in brackets,
 * and 7.2 the activity, in braces.
 *
 * <pre>
 * stream:     (base ID, listpack)... | length | last ID | [first ID | highest deleted ID | entries added] | group...
 * group:      name | last delivered ID | [entries read] | (ID, delivery time, deliveries)... | consumer...
 * consumer:   name | seen time | {active time} | ID...
 * </pre>
 */
final class StreamFormat {
    private static final int RAW_ID_SIZE = 16;

    /** A pending entry, before the consumer that holds it has been read. */
    private record Delivery(StreamId id, long time, long count) {}

    private StreamFormat() {}

    static void write(RdbWriter out, StreamLog stream, boolean withActivity) {
        out.writeLength(stream.entries().nodes().size());
        for (StreamNode node : stream.entries().nodes()) {
            out.writeLength(RAW_ID_SIZE);
            writeRawId(out, node.baseId());
            out.writeString(StreamNodeFormat.encode(node));
        }
        out.writeLength(stream.entries().size());
        for (StreamId id : List.of(stream.lastId(), stream.firstId(), stream.maxDeletedId())) {
            writeId(out, id);
        }
        out.writeLength(stream.entriesAdded());
        out.writeLength(stream.groups().size());
        stream.groups().forEach(group -> writeGroup(out, group, withActivity));
    }

    static StreamLog read(RdbReader in, RdbType type) {
        StreamLog stream = new StreamLog();
        List<StreamNode> nodes = in.readList(() -> readNode(in));
        long length = in.readLength();
        StreamId lastId = readId(in);
        checkOrder(nodes, lastId);
        nodes.forEach(stream.entries()::addNode);
        require(length == stream.entries().size(), "a stream misstates its length");
        if (type != RdbType.STREAM_WITHOUT_HISTORY) {
            readId(in); // The first ID follows from the entries.
            stream.setHistory(lastId, readId(in), in.readLength());
        } else {
            stream.setHistory(lastId, StreamId.MIN, length);
        }
        in.forEach(() -> readGroup(in, stream, type));
        return stream;
    }

    private static void writeGroup(RdbWriter out, ConsumerGroup group, boolean withActivity) {
        out.writeString(group.name());
        writeId(out, group.lastDeliveredId());
        out.writeLength(group.entriesRead());
        out.writeLength(group.pending().size());
        for (Pending delivery : group.pending().values()) {
            writeRawId(out, delivery.id());
            out.littleEndian(delivery.deliveredAt(), Long.BYTES);
            out.writeLength(delivery.deliveries());
        }
        out.writeLength(group.consumers().size());
        for (ConsumerGroup.Consumer consumer : group.consumers()) {
            out.writeString(consumer.name());
            out.littleEndian(consumer.seenAt(), Long.BYTES);
            if (withActivity) {
                out.littleEndian(consumer.activeAt(), Long.BYTES);
            }
            out.writeLength(consumer.pending().size());
            consumer.pending().keySet().forEach(id -> writeRawId(out, id));
        }
    }

    private static StreamNode readNode(RdbReader in) {
        byte[] baseId = in.readString();
        require(baseId.length == RAW_ID_SIZE, "a stream node has a bad ID");
        return StreamNodeFormat.decode(readRawId(new ByteReader(baseId)), in.readString());
    }

    /** Every search in a stream relies on this order. */
    private static void checkOrder(List<StreamNode> nodes, StreamId lastId) {
        StreamId highest = null;
        for (StreamNode node : nodes) {
            require(highest == null || node.baseId().isAfter(highest), "stream nodes are out of order");
            highest = node.baseId();
            boolean first = true;
            for (StreamEntry entry : node.live()) {
                boolean rises =
                        entry.id().isAfter(highest) || (first && entry.id().equals(highest));
                require(rises && !entry.id().isAfter(lastId), "stream entries are out of order");
                highest = entry.id();
                first = false;
            }
        }
    }

    private static void readGroup(RdbReader in, StreamLog stream, RdbType type) {
        boolean withHistory = type != RdbType.STREAM_WITHOUT_HISTORY;
        byte[] name = in.readString();
        require(stream.group(name) == null, "a stream repeats a group");
        StreamId place = readId(in);
        ConsumerGroup group = stream.addGroup(name, place, withHistory ? in.readLength() : stream.addedUpTo(place));
        Map<StreamId, Delivery> unowned = new TreeMap<>();
        in.forEach(() -> {
            Delivery delivery = new Delivery(readRawId(in), in.littleEndian(Long.BYTES), in.readLength());
            require(unowned.put(delivery.id, delivery) == null, "a group repeats a pending entry");
        });
        in.forEach(() -> readConsumer(in, group, unowned, type == RdbType.STREAM));
        require(unowned.isEmpty(), "a pending entry has no consumer");
    }

    private static void readConsumer(
            RdbReader in, ConsumerGroup group, Map<StreamId, Delivery> unowned, boolean withActivity) {
        byte[] name = in.readString();
        require(group.consumer(name) == null, "a group repeats a consumer");
        ConsumerGroup.Consumer consumer = group.addConsumer(name, in.littleEndian(Long.BYTES));
        consumer.activate(withActivity ? in.littleEndian(Long.BYTES) : consumer.seenAt());
        in.forEach(() -> {
            Delivery delivery = unowned.remove(readRawId(in));
            if (delivery == null) {
                throw new MalformedException("a consumer holds an entry that is not pending");
            }
            group.assign(new Pending(delivery.id, consumer, delivery.time, delivery.count));
        });
    }

    private static void writeId(RdbWriter out, StreamId id) {
        out.writeLength(id.millis());
        out.writeLength(id.sequence());
    }

    private static StreamId readId(RdbReader in) {
        return new StreamId(in.readLength(), in.readLength());
    }

    private static void writeRawId(RdbWriter out, StreamId id) {
        out.bigEndian(id.millis(), Long.BYTES);
        out.bigEndian(id.sequence(), Long.BYTES);
    }

    private static StreamId readRawId(ByteReader in) {
        return new StreamId(in.bigEndian(Long.BYTES), in.bigEndian(Long.BYTES));
    }
}
