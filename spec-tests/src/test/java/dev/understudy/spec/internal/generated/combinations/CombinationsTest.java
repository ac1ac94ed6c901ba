package dev.understudy.spec.internal.generated.combinations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Engine;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Each test plants one fault in a real Redis. That right servers pass every case is shown by ProjectFixturesTest. */
class CombinationsTest {
    private static final List<GeneratedCase> CASES = Combinations.cases();
    private static final Fault NONE = (command, redis) -> redis.call(command);

    private static Target backend;
    private static Target reference;

    @BeforeAll
    static void start() {
        backend = BundledRedis.start();
        reference = BundledRedis.start();
    }

    @AfterAll
    static void stop() {
        backend.close();
        reference.close();
    }

    @Test
    void everyCaseHasANameOfItsOwn() {
        assertThat(CASES)
                .extracting(each -> each.file() + ": " + each.name())
                .doesNotHaveDuplicates()
                .contains("generated/combinations/stream/xgroup: XGROUP CREATE called by a script");
    }

    @Test
    void aRightServerPassesEveryCaseOfACommand() throws IOException {
        for (GeneratedCase each : CASES) {
            if (each.name().startsWith("SPOP ") && !each.name().endsWith("notifications")) {
                assertThat(run(each.name(), NONE).status()).as(each.name()).isEqualTo(Status.PASSED);
            }
        }
    }

    @Test
    void aServerWhoseClockTicksBetweenAnyTwoCommandsPasses() throws IOException {

        Fault ticking = on("PEXPIRE", (command, redis) -> {
            Reply reply = redis.call(command);
            // Redis's clock has moved once a key with 1 ms to live is gone.
            redis.call("SET", "tick", "1", "PX", "1");
            await().pollInterval(Duration.ofMillis(1))
                    .pollInSameThread()
                    .until(() -> redis.call("EXISTS", "tick").equals(Reply.integer(0)));
            return reply;
        });

        assertThat(steps("PEXPIRE with random arguments on random data", ticking))
                .isEmpty();
    }

    @Test
    void aCaseThatIsSkippedLeavesNoPipelineRunning() {
        try (Engine engine = Engine.start();
                Target slow = TargetSpec.parse(engine.uri().toString()).start()) {
            engine.inject(dev.understudy.engine.Fault.error("ERR unknown command 'SREM'")
                    .on("SREM")
                    .times(1));
            engine.inject(dev.understudy.engine.Fault.delay(Duration.ofMillis(100))
                    .on("SREM")
                    .times(1));
            engine.recordCommands();

            assertThat(run("SREM and its keyspace notifications", slow).status())
                    .isEqualTo(Status.SKIPPED);
            // A PUBLISH follows each SREM, and the case ends with a CONFIG.
            assertThat(engine.commands().stream()
                            .map(command -> command.get(0).toUpperCase(Locale.ROOT))
                            .dropWhile(name -> !name.equals("SREM"))
                            .takeWhile(name -> !name.equals("CONFIG"))
                            .filter(name -> name.equals("SREM") || name.equals("PUBLISH")))
                    .endsWith("SREM", "PUBLISH");
        }
    }

    @Test
    void findsAMoveThatLosesItsElementToADestinationOfTheWrongType() throws IOException {
        Fault popsFirst = on("RPOPLPUSH", (command, redis) -> {
            Reply reply = redis.call(command);
            if (reply instanceof Reply.Err) {
                call(redis, "RPOP", command[1]);
            }
            return reply;
        });

        assertThat(steps("RPOPLPUSH on keys that are missing, the same or of each type", popsFirst))
                .contains("LLEN list");
    }

    @Test
    void findsASetThatStaysWhenItsLastMemberIsPopped() throws IOException {
        Fault lingers = on(
                "EXISTS",
                (command, redis) -> Arguments.is(command, 1, "set-of-one") ? Reply.integer(1) : redis.call(command));

        assertThat(steps("SPOP on keys that are missing, the same or of each type", lingers))
                .containsExactly("EXISTS set-of-one");
    }

    @Test
    void findsAnOptionThatIsKnownOnlyInUpperCase() throws IOException {
        Fault fault = rewriting("ZRANGE", word -> word.equals("withscores") ? "unknown" : word);

        assertThat(steps("ZRANGE with its options alone and together", fault))
                .containsExactly("zrange zset 1 -2 withscores");
    }

    @Test
    void findsARangeThatGoesWrongOnlyForOnePairOfEnds() throws IOException {
        Fault fault = on(
                "LRANGE",
                (command, redis) -> Arguments.is(command, 2, "-7") && Arguments.is(command, 3, "-6")
                        ? redis.call("LRANGE", "list", "0", "0")
                        : redis.call(command));

        assertThat(steps("LRANGE with small values and pairs of them", fault)).containsExactly("LRANGE list -7 -6");
    }

    @Test
    void findsAnIndexThatIsCutTo32Bits() throws IOException {
        Fault fault = rewriting("LSET", word -> word.matches("\\d{10}") ? "" + (int) Long.parseLong(word) : word);

        assertThat(steps("LSET with extreme, malformed and miscounted arguments", fault))
                .containsExactly("LSET list 4294967296 b");
    }

    @Test
    void anOddSpellingFailsOnlyTheCaseOfAccidents() throws IOException {
        Fault lenient = rewriting("LINDEX", word -> word.equals("+1") ? "1" : word);

        assertThat(steps("LINDEX with odd spellings, or two faults at once", lenient))
                .containsExactly("LINDEX list +1");
        assertThat(steps("LINDEX with extreme, malformed and miscounted arguments", lenient))
                .isEmpty();
    }

    @Test
    void findsAWriteThatClearsADeadline() throws IOException {
        Fault fault = on("RENAME", (command, redis) -> {
            Reply reply = redis.call(command);
            if (Arguments.is(command, 1, "hash")) {
                call(redis, "PERSIST", command[2]);
            }
            return reply;
        });

        assertThat(steps("RENAME on keys that have a deadline or have just expired", fault))
                .containsExactly("PTTL string2");
    }

    @Test
    void findsACommandThatSeesAnExpiredKey() throws IOException {
        Set<String> expired = new HashSet<>();
        Fault fault = (command, redis) -> {
            if (Arguments.is(command, 0, "pexpire") && Arguments.is(command, 2, "1")) {
                expired.add(Arguments.word(command, 1));
            }
            return Arguments.is(command, 0, "strlen") && expired.contains(Arguments.word(command, 1))
                    ? Reply.integer(2)
                    : redis.call(command);
        };

        assertThat(steps("STRLEN on keys that have a deadline or have just expired", fault))
                .containsExactly("STRLEN string#1");
    }

    @Test
    void findsACopyThatSharesItsValue() throws IOException {
        Fault fault = on("LPUSH", (command, redis) -> {
            redis.call("LPUSHX", "list#source", "shared");
            return redis.call(command);
        });

        assertThat(steps("LPUSH after and before other writes", fault))
                .containsExactly("LLEN list#source", "LRANGE list#source 0 -1");
    }

    @Test
    void findsACommandThatAlwaysWorksInTheFirstDatabase() throws IOException {
        byte[][][] selected = {RespConnection.command("SELECT", "0")};
        Fault fault = (command, redis) -> {
            if (Arguments.is(command, 0, "select")) {
                selected[0] = command;
            } else if (Arguments.is(command, 0, "hstrlen")) {
                redis.call("SELECT", "0");
                Reply reply = redis.call(command);
                redis.call(selected[0]);
                return reply;
            }
            return redis.call(command);
        };

        assertThat(steps("HSTRLEN in another database", fault)).containsExactly("HSTRLEN hash b");
    }

    @Test
    void findsAWriteThatEscapesWatch() throws IOException {
        Fault fault = on("LTRIM", (command, redis) -> {
            Reply reply = redis.call(command);
            if (reply.equals(Reply.OK)) {
                redis.call("UNWATCH");
            }
            return reply;
        });

        assertThat(steps("LTRIM in a transaction and under WATCH", fault)).containsOnly("EXEC");
    }

    @Test
    void findsAStatusThatReachesAScriptAsAString() throws IOException {
        Fault fault = rewriting(
                "EVAL",
                script -> script.replace(
                        "kind(redis.pcall(unpack(ARGV)))",
                        "kind((function(r) return r.ok or r end)(redis.pcall(unpack(ARGV))))"));

        assertThat(run("TYPE called by a script", fault).failures())
                .extracting(each -> each.sides().target())
                .anyMatch(reply -> reply.startsWith("\"string\""));
    }

    @Test
    void findsAWrongNotificationAndPutsTheSettingBack() throws IOException {
        String swap = "--rename-command LPOP x --rename-command RPOP LPOP --notify-keyspace-events lK";
        try (Target swapped = BundledRedis.start(swap.split(" ", -1));
                RespConnection redis = swapped.endpoint().connect(Protocol.RESP2, Player.DEFAULT_TIMEOUT)) {
            assertThat(run("LPOP and its keyspace notifications", swapped).failures())
                    .singleElement()
                    .satisfies(failure -> {
                        assertThat(failure.sides().expected())
                                .isEqualTo("__keyspace@0__:list lpop\n__keyevent@0__:lpop list");
                        assertThat(failure.sides().target())
                                .isEqualTo("__keyspace@0__:list rpop\n__keyevent@0__:rpop list");
                    });
            assertThat(Fields.elements(redis.call("CONFIG", "GET", "notify-keyspace-events")))
                    .endsWith(Reply.bulk("lK"));
            assertThat(run("LTRIM and its keyspace notifications", swapped).status())
                    .isEqualTo(Status.PASSED);
        }
    }

    @Test
    void aSetUpThatFailsIsNoWrongNotification() {
        try (Target lacking = BundledRedis.start("--rename-command", "BITFIELD", "")) {
            assertThat(run("EXPIREAT and its keyspace notifications", lacking).status())
                    .isEqualTo(Status.PASSED);
        }
    }

    @Test
    void aServerWhoseSettingsAreClosedSkipsTheNotifications() throws IOException {
        TargetResult result = run(
                "LPOP and its keyspace notifications",
                on("CONFIG", (command, redis) -> new Reply.Err("ERR unknown command")));

        assertThat(result.status()).isEqualTo(Status.SKIPPED);
        assertThat(result.note()).isEqualTo("needs CONFIG SET notify-keyspace-events");
    }

    private static Fault on(String name, Fault fault) {
        return (command, redis) -> (Ascii.upper(command[0]).equals(name) ? fault : NONE).answer(command, redis);
    }

    private static Fault rewriting(String name, UnaryOperator<String> word) {
        return on(
                name,
                (command, redis) -> redis.call(Stream.of(command)
                        .map(Ascii::text)
                        .map(word)
                        .map(Ascii::bytes)
                        .toArray(byte[][]::new)));
    }

    private static void call(RespConnection redis, String name, byte[] key) throws IOException {
        redis.call(Ascii.bytes(name), key);
    }

    private static List<String> steps(String name, Fault fault) throws IOException {
        return run(name, fault).failures().stream().map(Failure::step).toList();
    }

    private static TargetResult run(String name, Fault fault) throws IOException {
        try (Target faulty = new FaultyServer(backend, fault)) {
            return run(name, faulty);
        }
    }

    private static TargetResult run(String name, Target target) {
        GeneratedCase chosen = CASES.stream()
                .filter(each -> each.name().equals(name))
                .findAny()
                .orElseThrow();
        Runner.Options options =
                new Runner.Options(EnumSet.of(Protocol.RESP2), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        try (Runner runner = new Runner(List.of(target), reference, options, note -> {})) {
            return runner.run(chosen).targetResults().get(0);
        }
    }
}
