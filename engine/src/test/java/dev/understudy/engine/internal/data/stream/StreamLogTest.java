package dev.understudy.engine.internal.data.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StreamLogTest {
    private static final List<byte[]> PAIRS = List.of(Ascii.bytes("f"), Ascii.bytes("v"));
    private static final StreamNode.Capacity SMALL_NODES = new StreamNode.Capacity(4, 0);

    @Property(seed = "1", tries = 30)
    void holdsWhatASortedSetOfIdsHolds(@ForAll long seed) {
        Random random = new Random(seed);
        StreamLog stream = new StreamLog();
        TreeSet<StreamId> model = new TreeSet<>();
        for (int step = 0; step < 600; step++) {
            change(random, stream, model);
            StreamId low = near(random, stream);
            StreamId high = near(random, stream);
            int limit = 1 + random.nextInt(12);
            List<StreamId> within = model.stream()
                    .filter(id -> !low.isAfter(id) && !id.isAfter(high))
                    .toList();

            assertThat(stream.entries().size()).isEqualTo(model.size());
            assertThat(ids(stream.entries().range(low, high, limit)))
                    .isEqualTo(within.stream().limit(limit).toList());
            assertThat(ids(stream.entries().reverseRange(low, high, limit)))
                    .isEqualTo(within.stream()
                            .sorted(Comparator.reverseOrder())
                            .limit(limit)
                            .toList());
        }
    }

    @Test
    void givesBackItsFootprintAsItEmpties() {
        StreamLog stream = new StreamLog();
        ConsumerGroup group = stream.addGroup(Ascii.bytes("g"), StreamId.MIN, 0);
        ConsumerGroup.Consumer consumer = group.addConsumer(Ascii.bytes("c"), 0);
        for (int i = 1; i <= 10; i++) {
            stream.append(new StreamEntry(new StreamId(i, 0), PAIRS), SMALL_NODES);
            group.assign(new ConsumerGroup.Pending(stream.lastId(), consumer, 0, 1));
        }
        assertThat(stream.copy().footprint()).isEqualTo(stream.footprint()).isGreaterThan(new StreamLog().footprint());

        stream.entries().trimToLength(0, StreamEntries.Trimming.EXACT);
        group.acknowledge(stream.lastId());
        stream.removeGroup(group.name());

        assertThat(stream.footprint()).isEqualTo(new StreamLog().footprint());
    }

    private static void change(Random random, StreamLog stream, NavigableSet<StreamId> model) {
        StreamId id = near(random, stream);
        switch (random.nextInt(20)) {
            case 0 -> {
                stream.entries().trimBefore(id, StreamEntries.Trimming.EXACT);
                model.headSet(id).clear();
            }
            case 1 -> {
                int length = random.nextInt(30);
                stream.entries().trimToLength(length, StreamEntries.Trimming.EXACT);
                model.stream()
                        .limit(Math.max(0, model.size() - length))
                        .toList()
                        .forEach(model::remove);
            }
            case 2 -> stream.setHistory(model.isEmpty() ? StreamId.MIN : model.last(), StreamId.MIN, 0);
            case 3, 4, 5, 6, 7, 8 -> assertThat(stream.delete(id)).isEqualTo(model.remove(id));
            default -> {
                StreamId next = new StreamId(stream.lastId().millis() + 1 + random.nextInt(2), 0);
                stream.append(new StreamEntry(next, PAIRS), SMALL_NODES);
                model.add(next);
            }
        }
    }

    private static StreamId near(Random random, StreamLog stream) {
        return new StreamId(Math.max(0, stream.lastId().millis() + 2 - random.nextInt(25)), 0);
    }

    private static List<StreamId> ids(List<StreamEntry> entries) {
        return entries.stream().map(StreamEntry::id).toList();
    }
}
