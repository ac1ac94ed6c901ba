package dev.understudy.engine.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.data.stream.StreamNode;
import dev.understudy.engine.internal.keyspace.StreamValue;
import dev.understudy.engine.internal.keyspace.Value;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ValueReaderTest {
    private static final int FOOTER_SIZE = 10;
    private static final Config CONFIG = new Config(DialectSpec.REDIS_7_4);

    @Test
    void aChangeToAnyByteOfAStreamIsRefusedOrGivesAStreamThatCanBeDumpedAgain() {
        byte[] payload = ValueWriter.payloadOf(stream(), CONFIG);
        byte[] content = Arrays.copyOf(payload, payload.length - FOOTER_SIZE);
        int refused = 0;
        for (int i = 0; i < content.length; i++) {
            for (int value : new int[] {0, 1, 0x7F, 0x80, 0x81, 0xC3, 0xF0, 0xFF, content[i] + 1, content[i] - 1}) {
                byte[] changed = content.clone();
                changed[i] = (byte) value;
                refused += isRefused(changed) ? 1 : 0;
            }
        }
        assertThat(isRefused(content)).isFalse();
        assertThat(refused).isGreaterThan(content.length);
    }

    @Property(seed = "1", tries = 5)
    void noiseOfAnyTypeIsRefusedOrGivesAValueThatCanBeDumpedAgain(@ForAll long seed) {
        Random random = new Random(seed);
        int refused = 0;
        for (int i = 0; i < 2000; i++) {
            byte[] content = new byte[3 + random.nextInt(30)];
            for (int j = 0; j < content.length; j++) {
                content[j] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
            }
            content[0] = (byte) random.nextInt(27);
            refused += isRefused(content) ? 1 : 0;
        }
        assertThat(refused).isBetween(1, 1999);
    }

    @Test
    void aFalseExpandedLengthIsRefusedForWhatItIs() {
        assertThatThrownBy(() -> Lzf.expand(new byte[] {0, 'a'}, 500_000_000))
                .hasMessage("a compressed string misstates its length");
    }

    private static boolean isRefused(byte[] content) {
        RdbWriter out = new RdbWriter();
        out.writeBytes(content);
        Value value;
        try {
            value = read(out.seal(CONFIG));
        } catch (MalformedException e) {
            return true;
        }
        byte[] dumped = ValueWriter.payloadOf(value, CONFIG);
        assertThat(ValueWriter.payloadOf(read(dumped), CONFIG)).hasSameSizeAs(dumped);
        return false;
    }

    private static Value read(byte[] payload) {
        return ValueReader.read(RdbReader.open(payload, CONFIG), CONFIG);
    }

    private static Value stream() {
        StreamLog stream = new StreamLog();
        ConsumerGroup group = stream.addGroup(Ascii.bytes("g"), StreamId.MIN, StreamLog.UNKNOWN);
        ConsumerGroup.Consumer consumer = group.addConsumer(Ascii.bytes("c"), 1);
        for (int i = 1; i <= 4; i++) {
            List<byte[]> pairs = List.of(Ascii.bytes("f" + i / 3), Ascii.bytes(i * 1000L));
            stream.append(new StreamEntry(new StreamId(i, i), pairs), new StreamNode.Capacity(3, 0));
            group.assign(new ConsumerGroup.Pending(stream.lastId(), consumer, 1, 1));
        }
        stream.delete(new StreamId(2, 2));
        return new StreamValue(stream);
    }
}
