package dev.understudy.spec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.dataset.KeyReader;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a fixture cannot show: values carried between the engine and real Redis, and layouts that take many writes. */
class StoredFormatsTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Target ENGINE = TargetSpec.parse("engine").start();
    private static final Target REDIS = BundledRedis.start("--sanitize-dump-payload", "yes");

    private final Random random = new Random(1);
    private final List<String> unanswered = new ArrayList<>();
    private final RespConnection engine;
    private final RespConnection redis;

    StoredFormatsTest() throws IOException {
        engine = ENGINE.endpoint().connect(Protocol.RESP2, TIMEOUT);
        redis = REDIS.endpoint().connect(Protocol.RESP2, TIMEOUT);
        onBoth("FLUSHALL");
    }

    @AfterEach
    void disconnect() {
        engine.close();
        redis.close();
    }

    @AfterAll
    static void stop() {
        ENGINE.close();
        REDIS.close();
    }

    @ParameterizedTest
    @CsvSource({
        "APPEND, text, 1",
        "APPEND, integer, 1",
        "APPEND, long, 1",
        "RPUSH, mixed, 40",
        "RPUSH, mixed, 3000",
        "RPUSH, long, 20",
        "SADD, integer, 300",
        "SADD, mixed, 600",
        "HSET, mixed, 100",
        "HSET, mixed, 1200",
        "HSET, long, 6",
        "ZADD, scored, 100",
        "ZADD, scored, 600"
    })
    void aValueCrossesInBothDirections(String command, String kind, int arguments) throws IOException {
        Stream<String> elements = IntStream.range(0, arguments).mapToObj(i -> element(kind, i));
        onBoth(Stream.concat(Stream.of(command, "k"), elements).toArray(String[]::new));

        exchange();

        for (RespConnection server : List.of(engine, redis)) {
            KeyReader reader = new KeyReader(server, Long.MAX_VALUE);
            KeyState original = reader.read(List.of(Ascii.bytes("k"))).get(0);
            assertThat(original.exists()).isTrue();
            assertThat(original.compare(
                            reader.read(List.of(Ascii.bytes("copy"))).get(0), Duration.ZERO))
                    .isEqualTo(Outcome.MATCH);
        }
        onBoth("OBJECT", "ENCODING", "copy");
        assertSameReplies();
    }

    @Test
    void aStreamCrossesInBothDirectionsWithItsGroups() throws IOException {
        onBoth("XGROUP", "CREATE", "k", "idle", "$", "MKSTREAM");
        for (int i = 1; i <= 250; i++) {
            onBoth("XADD", "k", i + "-" + random.nextInt(9), "f" + random.nextInt(2), element("mixed", i));
        }
        onBoth("XGROUP", "CREATE", "k", "busy", "0");
        onBoth("XREADGROUP", "GROUP", "busy", "ann", "COUNT", "5", "STREAMS", "k", ">");
        onBoth("XREADGROUP", "GROUP", "busy", "bob", "COUNT", "5", "STREAMS", "k", ">");
        onBoth("XTRIM", "k", "MINID", "3");

        exchange();

        assertThat(fullInfo(engine, "copy")).isEqualTo(fullInfo(redis, "k"));
        assertThat(fullInfo(redis, "copy")).isEqualTo(fullInfo(engine, "k"));
    }

    @ParameterizedTest
    @CsvSource({"100, 4096", "3, 0", "0, 150", "0, 1500"})
    void streamNodesFillAndAreTrimmedAsInRedis(String maxEntries, String maxBytes) throws IOException {
        onBoth("CONFIG", "SET", "stream-node-max-entries", maxEntries, "stream-node-max-bytes", maxBytes);
        List<String> ids = new ArrayList<>();
        long millis = 0;
        for (int step = 0; step < 1200; step++) {
            millis += 1L << random.nextInt(random.nextInt(10) == 0 ? 40 : 6);
            ids.add(millis + "-" + random.nextInt(300));
            onBoth("XADD", "k", ids.get(step), random.nextInt(5) == 0 ? "other" : "f", element("mixed", step));
            String earlier = ids.get(random.nextInt(ids.size()));
            switch (random.nextInt(150)) {
                case 0 -> onBoth("XTRIM", "k", "MAXLEN", "~", String.valueOf(random.nextInt(300)));
                case 1 -> onBoth("XTRIM", "k", "MINID", "~", earlier, "LIMIT", String.valueOf(random.nextInt(200)));
                case 2 -> onBoth("XTRIM", "k", "MINID", earlier);
                default -> onBoth("XDEL", "k", earlier);
            }
            if (step % 10 == 0) {
                onBoth("XINFO", "STREAM", "k");
            }
        }
        assertSameReplies();
    }

    @ParameterizedTest
    @ValueSource(strings = {"3000", "8000"})
    void aHyperLogLogHasRedisBytesAndCountsAtEverySize(String maxSparseBytes) throws IOException {
        onBoth("CONFIG", "SET", "hll-sparse-max-bytes", maxSparseBytes);
        for (int size = 1, round = 0; size < 15_000; size += 1 + size / 2, round++) {
            String key = "h" + round % 2;
            Stream<String> elements = LongStream.range(0, size).mapToObj(i -> element("mixed", random.nextInt()));
            onBoth(Stream.concat(Stream.of("PFADD", key), elements).toArray(String[]::new));
            onBoth("PFCOUNT", key);
            onBoth("GET", key);
            onBoth("PFCOUNT", "h0", "h1");
            onBoth("PFMERGE", "union", key);
            onBoth("GET", "union");
        }
        assertSameReplies();
    }

    /** Restores each server's key "k" on the other, as "copy". */
    private void exchange() throws IOException {
        assertSameReplies();
        carry(engine, redis);
        carry(redis, engine);
    }

    private static void carry(RespConnection from, RespConnection to) throws IOException {
        byte[] payload = ((Reply.Bulk) from.call("DUMP", "k")).bytes();
        assertThat(to.call(Ascii.bytes("RESTORE"), Ascii.bytes("copy"), Ascii.bytes(0), payload))
                .isEqualTo(Reply.OK);
    }

    private static Reply fullInfo(RespConnection server, String key) throws IOException {
        return server.call("XINFO", "STREAM", key, "FULL", "COUNT", "0");
    }

    /** Queues a command, since thousands of round trips would be slow. */
    private void onBoth(String... command) {
        engine.send(RespConnection.command(command));
        redis.send(RespConnection.command(command));
        unanswered.add(command[0]);
    }

    private void assertSameReplies() throws IOException {
        engine.flush();
        redis.flush();
        for (int i = 0; i < unanswered.size(); i++) {
            assertThat(engine.read())
                    .as("%s, command %d", unanswered.get(i), i)
                    .isEqualTo(redis.read())
                    .isNotInstanceOf(Reply.Err.class);
        }
        unanswered.clear();
    }

    private String element(String kind, int index) {
        return switch (kind) {
            case "integer" -> String.valueOf(random.nextLong() >> random.nextInt(Long.SIZE));
            case "text" -> "x".repeat(random.nextInt(40)) + index;
            case "long" -> element("mixed", index).repeat(1000 + random.nextInt(2000));
            case "scored" -> index % 2 == 0 ? score() : element("mixed", index);
            default -> element(random.nextBoolean() ? "integer" : "text", index);
        };
    }

    private String score() {
        return List.of("inf", "-inf", "7", String.valueOf(random.nextGaussian()))
                .get(random.nextInt(4));
    }
}
