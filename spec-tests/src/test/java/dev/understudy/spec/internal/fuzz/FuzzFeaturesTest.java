package dev.understudy.spec.internal.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FuzzFeaturesTest {
    private static final BundledRedis REFERENCE = BundledRedis.start();
    private static final BundledRedis REDIS = BundledRedis.start();
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** Forgets the last element of every page but the last, as a cursor that is off by one does. */
    private static final String LOSSY_SCAN = "local function call(...) local page = redis.pcall(...)"
            + " if page[1] and page[1] ~= '0' then table.remove(page[2]) end return page end ";

    @AfterAll
    static void stop() {
        REFERENCE.close();
        REDIS.close();
    }

    /** A fault that only the feature can show, with the finding's group, and what its fixture must say. */
    record Planted(FuzzFeature feature, String commands, UnaryOperator<byte[][]> fault, String group, String says) {
        @Override
        public String toString() {
            return feature + ": " + group;
        }
    }

    static Stream<Planted> faults() {
        return Stream.of(
                new Planted(
                        FuzzFeature.LARGE,
                        "llen",
                        scripted(
                                "llen",
                                2,
                                "local n = redis.pcall('LLEN', KEYS[1]) return tonumber(n) and math.min(n, 128) or n"),
                        "llen value",
                        "for 1..129>"),
                new Planted(
                        FuzzFeature.LARGE,
                        "scard",
                        command -> Arguments.is(command, 0, "sadd") && command.length > 2 && command[2].length > 64
                                ? Arguments.with(command, 2, Ascii.bytes("cut"))
                                : command,
                        "sadd data",
                        "<x*63>m$i for 1..1>"),
                new Planted(
                        FuzzFeature.CLIENTS,
                        "watch,multi,exec,set",
                        command -> Arguments.is(command, 0, "watch") && command.length == 2
                                ? Arguments.with(command, 1, Ascii.bytes("another"))
                                : command,
                        "exec null-vs-value",
                        "run: WATCH"),
                new Planted(
                        FuzzFeature.BLOCKING,
                        "blpop,rpush",
                        // While a client waits, it is handed the last of what is pushed.
                        scripted(
                                "rpush",
                                4,
                                "local waits = redis.call('INFO', 'clients'):find('blocked_clients:[1-9]')"
                                        + " return redis.pcall(waits and 'LPUSH' or 'RPUSH', KEYS[1], unpack(ARGV))"),
                        "blpop value",
                        "blocks: true"),
                new Planted(
                        FuzzFeature.MESSAGES,
                        "publish",
                        command -> Arguments.is(command, 0, "publish") && command.length == 3 && command[2].length > 3
                                ? Arguments.with(command, 2, Ascii.bytes("cut"))
                                : command,
                        "publish wrong-message",
                        "receive: subscriber"),
                new Planted(
                        FuzzFeature.EVENTS,
                        "lpushx",
                        scripted(
                                "lpushx",
                                3,
                                "local n = redis.pcall('LPUSHX', KEYS[1], ARGV[1])"
                                        + " redis.pcall('LTRIM', KEYS[1], 0, -1) return n"),
                        "lpushx extra-message",
                        "replies: []"),
                new Planted(
                        FuzzFeature.INVALIDATIONS,
                        "get,append",
                        command -> Arguments.is(command, 0, "client") && command.length == 3
                                ? CliQuoting.split("CLIENT TRACKING ON BCAST")
                                : command,
                        "append extra-invalidation",
                        "resp: 3"),
                new Planted(FuzzFeature.CURSORS, "sscan", FuzzFeaturesTest::lossyScan, "sscan length", "EVAL"),
                new Planted(
                        FuzzFeature.EXPIRY,
                        "llen",
                        // A key outlives any short time to live.
                        command -> Arguments.is(command, 0, "pexpire") && Arguments.integer(command, 2, 0) <= 1000
                                ? Arguments.with(command, 2, Ascii.bytes("100000"))
                                : command,
                        "pexpire data",
                        "wait: "));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aPlantedFaultIsShrunkToAFixtureThatShowsIt(Planted planted, @TempDir Path folder) throws IOException {
        Set<FuzzFeature> features = planted.feature() == FuzzFeature.CURSORS
                ? Set.of(FuzzFeature.CURSORS, FuzzFeature.LARGE)
                : Set.of(planted.feature());
        try (Target target = new TamperingRelay(REDIS, planted.fault())) {
            FuzzFinding finding = FuzzerTest.firstFinding(
                    target,
                    REFERENCE,
                    FuzzerTest.options(features, 20_000, planted.commands().split(",", -1)));
            Path fixture = new FindingFiles(folder, REFERENCE, "a test").write(finding);
            String text = Files.readString(fixture);

            assertThat(finding.group()).as(text).contains(planted.group());
            assertThat(finding.sequence().steps()).as(text).hasSizeLessThanOrEqualTo(5);
            assertThat(text).contains(planted.says());
            assertThat(FuzzerTest.check(fixture, REDIS)).as(text).isEqualTo(CaseResult.Status.PASSED);
            assertThat(FuzzerTest.check(fixture, target)).as(text).isEqualTo(CaseResult.Status.FAILED);
        }
    }

    @Test
    void aLostWakeUpIsADivergence() throws IOException {
        UnaryOperator<byte[][]> deaf =
                command -> Arguments.is(command, 0, "blpop") ? CliQuoting.split("BLPOP elsewhere 0") : command;
        try (Target target = new TamperingRelay(REDIS, deaf)) {
            SequenceRunner.Round round = run(target, step("b", "BLPOP k 0"), step(FuzzStep.MAIN, "RPUSH k a"));

            assertThat(round.divergences()).extracting(Divergence::signature).containsExactly("rpush missing-wake-up");
        }
    }

    @Test
    void aKeyThatExpiresBeforeASlowTargetGetsToItIsNoDivergence() throws IOException {
        FaultyServer.Fault slow = (command, redis) -> {
            while (Arguments.is(command, 0, "get") && Fields.integer(redis.call("EXISTS", "k"), 0) > 0) {
                Thread.onSpinWait();
            }
            return redis.call(command);
        };
        try (Target target = new FaultyServer(REDIS, slow)) {
            SequenceRunner.Round round = run(
                    target,
                    new FuzzStep.Expire(
                            FuzzStep.MAIN, CliQuoting.split("SET k v PX " + FuzzStep.Expire.LIFE.toMillis())),
                    step(FuzzStep.MAIN, "GET k"),
                    new FuzzStep.AwaitExpiry());

            assertThat(round.late()).isTrue();
            assertThat(round.divergences()).isEmpty();
        }
    }

    @Test
    void aClustersRefusalIsNoDivergenceAndNoAgreementEither() throws IOException {
        FaultyServer.Fault cluster = (command, redis) -> Arguments.is(command, 0, "mget")
                ? new Reply.Err("CROSSSLOT Keys in request don't hash to the same slot")
                : redis.call(command);
        try (Target target = new FaultyServer(REDIS, cluster)) {
            SequenceRunner.Round round = run(target, step(FuzzStep.MAIN, "MGET a b"));

            assertThat(round.divergences()).isEmpty();
            assertThat(round.overlooked()).isEqualTo("but a cluster is right to refuse this MGET (cross-slot)");
        }
    }

    @Test
    void invalidationsMayBeBatchedInAnyOrderButMessagesMayNotBeReordered() {
        assertThat(StepResult.comparable(List.of(invalidate("b", "a"))))
                .isEqualTo(StepResult.comparable(List.of(invalidate("a"), invalidate("b"))))
                .isNotEqualTo(StepResult.comparable(List.of(invalidate("a", "c"))));
        Reply first = new Reply.Push(List.of(Reply.bulk("message"), Reply.bulk("c"), Reply.bulk("1")));
        Reply second = new Reply.Push(List.of(Reply.bulk("message"), Reply.bulk("c"), Reply.bulk("2")));
        assertThat(StepResult.comparable(List.of(second, first))).containsExactly(second, first);
    }

    @Test
    void whatATargetForbidsIsLeftOutAndASettingIsPutBack(@TempDir Path folder) throws IOException {
        UnaryOperator<byte[][]> noTracking =
                command -> Arguments.is(command, 1, "tracking") ? CliQuoting.split("CLIENT NOPE") : command;
        StringWriter report = new StringWriter();
        PrintWriter out = new PrintWriter(report);
        try (Target redis = BundledRedis.start();
                Target target = new TamperingRelay(redis, noTracking);
                RespConnection connection = redis.endpoint().connect(Protocol.RESP2, TIMEOUT)) {
            connection.call("CONFIG", "SET", "notify-keyspace-events", "lK");
            FuzzOptions options = FuzzerTest.options(EnumSet.allOf(FuzzFeature.class), 1, "get");

            assertThat(new Fuzzer(target, REFERENCE, options).run(folder, out, out))
                    .isTrue();

            assertThat(report.toString())
                    .contains("Left out:  invalidations, since on the target CLIENT TRACKING ON gave ERR");
            assertThat(Fields.get(connection.call("CONFIG", "GET", "notify-keyspace-events"), 1))
                    .isEqualTo(Reply.bulk("lK"));
        }
    }

    private static SequenceRunner.Round run(Target target, FuzzStep... steps) throws IOException {
        try (FuzzedServer trusted = new FuzzedServer(REFERENCE, TIMEOUT);
                FuzzedServer tested = new FuzzedServer(target, TIMEOUT)) {

            return new SequenceRunner(trusted, tested, limit -> {}).run(new Sequence(Protocol.RESP2, List.of(steps)));
        }
    }

    private static FuzzStep step(String client, String line) {
        return new FuzzStep.Plain(client, CliQuoting.split(line));
    }

    private static Reply invalidate(String... keys) {
        return new Reply.Push(List.of(
                Reply.bulk("invalidate"),
                new Reply.Array(Stream.of(keys).<Reply>map(Reply::bulk).toList())));
    }

    /** Runs a script in place of the command, where that has so many words. */
    private static UnaryOperator<byte[][]> scripted(String name, int words, String script) {
        return command -> Arguments.is(command, 0, name) && command.length == words
                ? eval(script, 1, List.of(command).subList(1, words))
                : command;
    }

    private static byte[][] lossyScan(byte[][] command) {
        if (Arguments.is(command, 0, "eval")) {
            return Arguments.with(
                    command, 1, Ascii.bytes(LOSSY_SCAN + Ascii.text(command[1]).replace("redis.call", "call")));
        }
        return Arguments.is(command, 0, "sscan")
                        && command.length == 3
                        && Arguments.word(command, 2).matches("\\d{1,9}")
                ? eval(LOSSY_SCAN + "return call(unpack(ARGV))", 0, List.of(command))
                : command;
    }

    private static byte[][] eval(String script, int keys, List<byte[]> arguments) {
        List<byte[]> words = new ArrayList<>(List.of(RespConnection.command("EVAL", script, "" + keys)));
        words.addAll(arguments);
        return words.toArray(byte[][]::new);
    }
}
