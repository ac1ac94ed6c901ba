package dev.understudy.spec.internal.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FuzzerTest {
    private static final BundledRedis REFERENCE = BundledRedis.start();
    private static final BundledRedis REDIS = BundledRedis.start();

    @AfterAll
    static void stop() {
        REFERENCE.close();
        REDIS.close();
    }

    @Test
    void redisAgreesWithRedisAndBothAreLeftEmpty() throws IOException {
        assertThat(fuzz(REDIS, options(EnumSet.allOf(FuzzFeature.class), 10_000)))
                .isEmpty();

        for (Target server : List.of(REDIS, REFERENCE)) {
            try (RespConnection connection = server.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
                assertThat(Fields.text(connection.call("INFO", "keyspace"))).doesNotContain("keys=");
            }
        }
    }

    @Test
    void aServerWithoutFlushScanAndHelloIsFuzzedAllTheSame() throws IOException {
        Set<String> lacking = Set.of("flushall", "flushdb", "scan", "keys", "hello");
        try (Target poor = new FaultyServer(REDIS, (command, redis) -> {
            Reply reply = lacking.contains(Arguments.word(command, 0))
                    ? new Reply.Err("ERR unknown command")
                    : redis.call(command);
            return Arguments.is(command, 0, "bitcount") && reply instanceof Reply.Int count && count.value() > 8
                    ? Reply.integer(8)
                    : reply;
        })) {
            assertThat(fuzz(poor, options(Set.of(), 2000, "bitcount", "setbit")))
                    .extracting(FuzzFinding::command)
                    .containsExactly("bitcount");
        }
    }

    /** A fault, the commands to fuzz, and the command and kind that it must be put down to. */
    record Planted(String name, String commands, String blamed, String label, Fault fault) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Planted> faults() {
        return Stream.of(
                new Planted(
                        "off by one",
                        "bitcount,setbit",
                        "bitcount",
                        "value",
                        replying(
                                "bitcount",
                                reply -> Fields.integer(reply, 0) > 8
                                        ? Reply.integer(Fields.integer(reply, 0) + 1)
                                        : reply)),
                new Planted(
                        "null bulk for null array",
                        "lpop,rpush",
                        "lpop",
                        "type",
                        replying("lpop", reply -> reply == Reply.Nil.ARRAY ? Reply.Nil.BULK : reply)),
                new Planted(
                        "repeated member",
                        "smembers,sunion",
                        "sunion",
                        "value",
                        replying("sunion", FuzzerTest::repeatFirst)),
                new Planted(
                        "wording",
                        "zadd",
                        "zadd",
                        "error-wording",
                        replying("zadd", reply -> Fields.text(reply).contains("NX") ? new Reply.Err("ERR no") : reply)),
                new Planted(
                        "unsupported",
                        "get,getdel",
                        "getdel",
                        "unsupported",
                        (command, redis) -> Arguments.is(command, 0, "getdel")
                                ? new Reply.Err("ERR unknown command")
                                : redis.call(command)),
                new Planted(
                        "wrong inside EXEC",
                        "multi,exec,strlen",
                        "strlen",
                        "type",
                        replying("exec", FuzzerTest::firstAsText)),
                new Planted(
                        "unsorted list reordered",
                        "sort_ro",
                        "sort_ro",
                        "value",
                        (command, redis) -> Arguments.find(command, 2, "nosort") > 0
                                ? reversed(redis.call(command))
                                : redis.call(command)),
                new Planted(
                        "farthest first",
                        "geosearch",
                        "geosearch",
                        "value",
                        (command, redis) ->
                                Arguments.find(command, 2, "asc") > 0 && Arguments.find(command, 2, "withdist") < 0
                                        ? reversed(redis.call(command))
                                        : redis.call(command)),
                new Planted(
                        "stores the wrong end", "rpushx,lrange,lindex", "rpushx", "data", running("rpushx", "LPUSHX")),
                new Planted("loses the expiry", "append,ttl", "append", "data", following("append", "PERSIST")),
                new Planted(
                        "forgets to acknowledge",
                        "xack",
                        "xack",
                        "value",
                        (command, redis) ->
                                Arguments.is(command, 0, "xack") && Fields.integer(redis.call(command), 0) > 0
                                        ? Reply.integer(0)
                                        : redis.call(command)),
                new Planted("drops the connection", "getrange", "getrange", "no-reply", (command, redis) -> {
                    if (Arguments.is(command, 0, "getrange") && Arguments.integer(command, 2, 0) == Long.MAX_VALUE) {
                        throw new IOException("planted");
                    }
                    return redis.call(command);
                }));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aPlantedFaultIsBlamedAndShrunkToAFixtureOfFiveStepsThatShowsIt(Planted planted, @TempDir Path folder)
            throws IOException {
        try (FaultyServer target = new FaultyServer(REDIS, planted.fault())) {
            FuzzFinding finding = firstFinding(
                    target, REFERENCE, options(20_000, planted.commands().split(",", -1)));

            assertThat(finding.command()).isEqualTo(planted.blamed());
            assertThat(finding.divergence().label()).isEqualTo(planted.label());
            assertThat(finding.steps()).hasSizeLessThanOrEqualTo(5);

            Path fixture = new FindingFiles(folder, REFERENCE, "a test").write(finding);
            assertThat(check(fixture, REDIS)).isEqualTo(CaseResult.Status.PASSED);
            assertThat(check(fixture, target)).as(Files.readString(fixture)).isEqualTo(CaseResult.Status.FAILED);
        }
    }

    @Test
    void aFaultThatShowsOftenIsOneFinding() throws IOException {
        try (FaultyServer target = new FaultyServer(REDIS, running("rpushx", "LPUSHX"))) {
            assertThat(fuzz(target, options(600, "rpushx", "lrange", "lindex"))).hasSize(1);
        }
    }

    @Test
    void aTargetThatDiesEndsTheRunWithTheCommandThatKilledIt() throws IOException {
        AtomicBoolean dead = new AtomicBoolean();
        AtomicInteger calls = new AtomicInteger();
        Fault dying = (command, redis) -> {
            if (Arguments.is(command, 0, "lindex") && calls.incrementAndGet() == 20) {
                dead.set(true);
            }
            if (dead.get()) {
                throw new IOException("planted");
            }
            return redis.call(command);
        };
        try (FaultyServer target = new FaultyServer(REDIS, dying)) {
            assertThat(fuzz(target, options(20_000, "llen", "lindex", "lrange")))
                    .singleElement()
                    .satisfies(finding -> {
                        assertThat(finding.title()).startsWith("LINDEX: the target went down on this command");
                        List<byte[][]> commands = finding.sequence().commands();
                        assertThat(Arguments.word(commands.get(commands.size() - 1), 0))
                                .isEqualTo("lindex");
                        assertThat(finding.steps()).hasSameSizeAs(commands);
                    });
        }
    }

    @Test
    void aReferenceThatDiesIsNamedAndIsNoFinding() throws IOException {
        Fault dying = (command, redis) -> {
            if (Arguments.is(command, 0, "llen")) {
                throw new IOException("planted");
            }
            return redis.call(command);
        };
        try (FaultyServer reference = new FaultyServer(REFERENCE, dying)) {
            assertThatThrownBy(() -> new Fuzzer(REDIS, reference, options(1000, "llen")).run(new Findings()))
                    .isInstanceOf(CannotRunException.class)
                    .hasMessageContainingAll("the reference", "seed 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"shutdown", "migrate", "config", "subscribe", "nope"})
    void aCommandThatCannotBeFuzzedIsRefused(String name) {
        assertThatThrownBy(() -> fuzz(REDIS, options(1, name)))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining(name);
    }

    /** A {@link FaultyServer} passes on one reply for each command, and so no push. */
    private static FuzzOptions options(long count, String... commands) {
        return options(Set.of(), count, commands);
    }

    static FuzzOptions options(Set<FuzzFeature> features, long count, String... commands) {
        return new FuzzOptions(
                1,
                List.of(commands),
                List.of(),
                features,
                List.of(Protocol.values()),
                count,
                Duration.ofHours(1),
                Duration.ofSeconds(30));
    }

    /** By the recorded replies alone. */
    static CaseResult.Status check(Path fixture, Target target) {
        Suite.Source file =
                Suite.read(List.of(fixture)).requireComplete().files().get(0);
        Runner.Options options =
                new Runner.Options(Set.of(Protocol.values()), Duration.ofSeconds(30), KnownFailures.NONE);
        try (Runner runner = new Runner(List.of(target), null, options, note -> {})) {
            return runner.run(file, file.chosen().get(0)).targetResults().get(0).status();
        }
    }

    private static List<FuzzFinding> fuzz(Target target, FuzzOptions options) {
        Findings findings = new Findings();
        new Fuzzer(target, REFERENCE, options).run(findings);
        return findings.all;
    }

    static FuzzFinding firstFinding(Target target, Target reference, FuzzOptions options) {
        Fuzzer fuzzer = new Fuzzer(target, reference, options);
        Findings findings = new Findings() {
            @Override
            public void found(FuzzFinding finding) {
                super.found(finding);
                fuzzer.stop();
            }
        };
        fuzzer.run(findings);
        assertThat(findings.all).isNotEmpty();
        return findings.all.get(0);
    }

    static class Findings implements Fuzzer.Listener {
        final List<FuzzFinding> all = new ArrayList<>();

        @Override
        public void found(FuzzFinding finding) {
            all.add(finding);
        }

        @Override
        public void lacks(FuzzFinding finding) {
            found(finding);
        }

        @Override
        public void leftOut(FuzzFeature feature, String why) {}

        @Override
        public void adapted(String limit) {}

        @Override
        public void progressed(Fuzzer.Tally tally) {}
    }

    private static Fault replying(String name, UnaryOperator<Reply> change) {
        return (command, redis) ->
                Arguments.is(command, 0, name) ? change.apply(redis.call(command)) : redis.call(command);
    }

    /** Runs another command in its place, unless it is too short to be run at all. */
    private static Fault running(String name, String other) {
        return (command, redis) -> {
            byte[][] changed = command.clone();
            changed[0] = Arguments.is(command, 0, name) && command.length > 2 ? Ascii.bytes(other) : command[0];
            return redis.call(changed);
        };
    }

    /** Runs another command on its key afterwards. */
    private static Fault following(String name, String other) {
        return (command, redis) -> {
            Reply reply = redis.call(command);
            if (Arguments.is(command, 0, name) && reply instanceof Reply.Int) {
                redis.call(Ascii.bytes(other), command[1]);
            }
            return reply;
        };
    }

    private static Reply repeatFirst(Reply reply) {
        return edited(reply, elements -> elements.set(elements.size() - 1, elements.get(0)));
    }

    private static Reply firstAsText(Reply reply) {
        return edited(
                reply,
                elements ->
                        elements.replaceAll(element -> Fields.integer(element, 0) == 2 ? Reply.bulk("2") : element));
    }

    private static Reply reversed(Reply reply) {
        return edited(reply, Collections::reverse);
    }

    private static Reply edited(Reply reply, Consumer<List<Reply>> edit) {
        if (!(reply instanceof Reply.Aggregate aggregate)
                || aggregate.elements().isEmpty()) {
            return reply;
        }
        List<Reply> elements = new ArrayList<>(aggregate.elements());
        edit.accept(elements);
        return aggregate.with(elements);
    }
}
