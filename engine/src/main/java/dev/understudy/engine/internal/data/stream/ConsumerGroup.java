package dev.understudy.engine.internal.data.stream;

import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.Footprint;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** How far a group has read a stream, and which of its consumers holds each entry that is not yet acknowledged. */
public final class ConsumerGroup {
    /** A delivery that awaits acknowledgement: when it was last made, and how often. */
    public record Pending(StreamId id, Consumer owner, long deliveredAt, long deliveries) {
        public long idle(long now) {
            return now - deliveredAt;
        }
    }

    /** A consumer in a group. */
    public static final class Consumer {
        public static final long NEVER_ACTIVE = -1;

        private final byte[] name;
        private final TreeMap<StreamId, Pending> pending = new TreeMap<>();
        private long seenAt;
        private long activeAt = NEVER_ACTIVE;

        private Consumer(byte[] name) {
            this.name = name;
        }

        public byte[] name() {
            return name;
        }

        public long seenAt() {
            return seenAt;
        }

        public void see(long now) {
            seenAt = now;
        }

        /** When it was last given an entry to acknowledge. */
        public long activeAt() {
            return activeAt;
        }

        public void activate(long now) {
            activeAt = now;
        }

        public NavigableMap<StreamId, Pending> pending() {
            return Collections.unmodifiableNavigableMap(pending);
        }
    }

    private static final int NAMED_SIZE = 200;
    private static final int PENDING_SIZE = 120;

    private final byte[] name;
    private final LongConsumer onGrowth;
    private final TreeMap<Bytes, Consumer> consumers = new TreeMap<>();
    private final TreeMap<StreamId, Pending> pending = new TreeMap<>();
    private StreamId lastDeliveredId = StreamId.MIN;
    private long entriesRead;
    private long footprint;

    /** {@code onGrowth} hears of each change in footprint, so that a stream need not add up its groups. */
    ConsumerGroup(byte[] name, LongConsumer onGrowth) {
        this.name = name;
        this.onGrowth = onGrowth;
        grow(NAMED_SIZE + Footprint.of(name));
    }

    public byte[] name() {
        return name;
    }

    public StreamId lastDeliveredId() {
        return lastDeliveredId;
    }

    /** How many of all the entries ever added the group is past, or {@link StreamLog#UNKNOWN}. */
    public long entriesRead() {
        return entriesRead;
    }

    public void moveTo(StreamId lastDeliveredId, long entriesRead) {
        this.lastDeliveredId = lastDeliveredId;
        this.entriesRead = entriesRead;
    }

    /** In order of name. */
    public Collection<Consumer> consumers() {
        return consumers.values();
    }

    public @Nullable Consumer consumer(byte[] name) {
        return consumers.get(new Bytes(name));
    }

    /** Adds a consumer with a name that is not taken. */
    public Consumer addConsumer(byte[] name, long seenAt) {
        Consumer consumer = new Consumer(name);
        consumer.see(seenAt);
        consumers.put(new Bytes(name), consumer);
        grow(NAMED_SIZE + Footprint.of(name));
        return consumer;
    }

    /** What the consumer held is no longer pending. */
    public void removeConsumer(Consumer consumer) {
        List.copyOf(consumer.pending.keySet()).forEach(this::acknowledge);
        consumers.remove(new Bytes(consumer.name));
        grow(-NAMED_SIZE - Footprint.of(consumer.name));
    }

    public NavigableMap<StreamId, Pending> pending() {
        return Collections.unmodifiableNavigableMap(pending);
    }

    /** Records a delivery, in place of any earlier one of the same entry. */
    public void assign(Pending delivery) {
        Pending earlier = pending.put(delivery.id, delivery);
        if (earlier == null) {
            grow(PENDING_SIZE);
        } else {
            earlier.owner.pending.remove(delivery.id);
        }
        delivery.owner.pending.put(delivery.id, delivery);
    }

    /** Returns whether the entry was pending. */
    public boolean acknowledge(StreamId id) {
        Pending delivery = pending.remove(id);
        if (delivery != null) {
            delivery.owner.pending.remove(id);
            grow(-PENDING_SIZE);
        }
        return delivery != null;
    }

    long footprint() {
        return footprint;
    }

    void copyInto(ConsumerGroup copy) {
        for (Consumer consumer : consumers()) {
            Consumer twin = copy.addConsumer(consumer.name, consumer.seenAt);
            twin.activate(consumer.activeAt);
            for (Pending delivery : consumer.pending.values()) {
                copy.assign(new Pending(delivery.id, twin, delivery.deliveredAt, delivery.deliveries));
            }
        }
    }

    private void grow(long bytes) {
        footprint += bytes;
        onGrowth.accept(bytes);
    }
}
