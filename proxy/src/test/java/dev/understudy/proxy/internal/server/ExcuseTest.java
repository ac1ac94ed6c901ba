package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.engine.Engine;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each excuse for a difference holds where it should, and a fault just outside it is reported. */
class ExcuseTest {
    /** A copy would replace the doubt under test. */
    private static final ProxyConfig NO_COPIES = Rig.with(Rig.settings(KeySample.ALL, 0, 1024, Rig.PATIENCE, false));

    private final Engine primary =
            Engine.builder().dialect(Dialect.named("valkey-9")).start();
    private final Engine shadow =
            Engine.builder().dialect(Dialect.named("valkey-9")).start();
    private final Target primaryTarget =
            TargetSpec.parse(primary.uri().toString()).start();
    private final Target shadowTarget =
            TargetSpec.parse(shadow.uri().toString()).start();
    private final Impostor impostor = new Impostor(shadowTarget);

    ExcuseTest() throws IOException {}

    @AfterEach
    void stop() throws IOException {
        impostor.close();
        primary.close();
        shadow.close();
    }

    /** The shadow answers the last command with these bytes, where a space stands for a line's end. */
    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            HSET h f v; HEXPIRE h 1000 FIELDS 1 f; HGET h f                | $-1    | HGET null-vs-value
            HSET h f v g v; HPEXPIREAT h 1 FIELDS 1 g; HLEN h              | :2     | near-expiry
            HSET h f v g v; HPEXPIREAT h 1 FIELDS 1 g; HLEN h              | $1 1   | HLEN type
            SET k v EX 1000; EXPIRE k 1000 GT                              | :7     | nondeterministic
            SET k v EX 1000; EXPIRE k 2000 GT                              | :0     | EXPIRE value
            SET k v; EXPIRE k 1000 LT                                      | :0     | EXPIRE value
            SET k v EX 1000; EXPIRE k 2000 GT; GET k                       | $1 w   | GET value
            SET k v NX GET EX 1000; TTL k                                  | :-1    | TTL value
            SET k v; SET k w NX GET PX 1; GET k                            | $-1    | GET null-vs-value
            SET k v; SET k w IFEQ x GET EX 1000; GET k                     | $1 w   | nondeterministic
            SET k v; SET k w IFEQ x GET; GET k                             | $1 w   | GET value
            SET k v; SET k w IFEQ x EX 1000; GET k                         | $1 w   | GET value
            SET k v; SET k w IFEQ x GET EX 1000; GET j                     | $1 w   | GET null-vs-value
            SET k v; SET k w IFEQ x GET EX 1000                            | $1 x   | SET value
            XADD x MAXLEN ~ 1 1-1 f v; XLEN x                              | :2     | nondeterministic
            XADD x MAXLEN = 1 1-1 f v; XLEN x                              | :2     | XLEN value
            XADD x MAXLEN ~ 1 1-1 f v; XLEN y                              | :2     | XLEN value
            SET a v EX 1000; RENAME a b; GET b                             | $-1    | near-expiry
            SET a v; RENAME a b; GET b                                     | $-1    | GET null-vs-value
            GEOADD g 1 1 a; GEORADIUS g 1 1 9 km COUNT 1 ANY STORE z; ZCARD z | :2  | nondeterministic
            GEOADD g 1 1 a; GEORADIUS g 1 1 9 km COUNT 1 STORE z; ZCARD z  | :2     | ZCARD value
            XADD x MAXLEN ~ 1 1-1 f v; DBSIZE                              | :2     | suspect-key
            SET k v EX 1000; DBSIZE                                        | :2     | DBSIZE value
            NOSUCH a                                                       | +OK    | NOSUCH error-vs-success
            """)
    void aWrongReplyIsExcusedOrReported(String script, String reply, String outcome) throws Exception {
        try (Rig rig = rig()) {
            List<String> lines = List.of(script.split("; "));
            RespConnection client = rig.client();
            run(client, lines.subList(0, lines.size() - 1).toArray(String[]::new));
            assertThat(outcomeOf(rig, client, lines.get(lines.size() - 1), reply))
                    .isEqualTo(outcome);
        }
    }

    @ParameterizedTest
    @CsvSource({"HEXPIRE h 1000 FIELDS 1 f, nondeterministic", "HLEN h, HLEN value"})
    void restoringExcusesOnlyAHashWithDeadlines(String preparation, String outcome) throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            run(client, "HSET h f v", preparation);
            Reply.Bulk payload = (Reply.Bulk) ask(primaryTarget, "DUMP h");
            run(client, "RESTORE copy 0 " + CliQuoting.quote(payload.bytes()));
            assertThat(outcomeOf(rig, client, "HLEN copy", ":2")).isEqualTo(outcome);
        }
    }

    @Test
    void aDeadlineExcusesAMissingValueButNotAnotherOne() throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            run(client, "HSET h f v g v", "HPEXPIRE h 200 FIELDS 1 g");
            Rig.await("a field has expired", () -> ask(primaryTarget, "HGET h g") instanceof Reply.Nil);

            assertThat(outcomeOf(rig, client, "HGET h g", "$1 v")).isEqualTo("near-expiry");
            assertThat(outcomeOf(rig, client, "HGET h f", "$1 w")).isEqualTo("HGET value");
        }
    }

    @Test
    void aSuspectKeyExcusesItsValueButNoTypeRefusalOrBlindWrite() throws Exception {
        ask(primaryTarget, "MSET a 1 b 1 c 1 d 1");
        try (Rig rig = rig()) {
            RespConnection client = rig.client();

            assertThat(outcomeOf(rig, client, "INCR a", ":7")).isEqualTo("suspect-key");
            assertThat(outcomeOf(rig, client, "INCR b", "$1 7")).isEqualTo("INCR type");
            assertThat(outcomeOf(rig, client, "DECR c", "-ERR_unknown_command")).isEqualTo("DECR unsupported");
            assertThat(outcomeOf(rig, client, "SET d 2", "$-1")).isEqualTo("SET null-vs-value");
        }
    }

    @Test
    void aMismatchExcusesItsOwnKeyAndNoOther() throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();

            assertThat(outcomeOf(rig, client, "INCR a", ":7")).isEqualTo("INCR value");
            assertThat(outcomeOf(rig, client, "INCR a", ":8")).isEqualTo("suspect-key");
            assertThat(outcomeOf(rig, client, "DECR b", ":8")).isEqualTo("DECR value");
        }
    }

    @Test
    void anEvictionExcusesAKeyThatThePrimaryLacksButNotOneThatItShows() throws Exception {
        try (Target real = BundledRedis.start("--maxmemory-policy", "volatile-random");
                Rig rig = new Rig(NO_COPIES, real, impostor.target())) {
            RespConnection client = rig.client();
            run(client, "SET kept v", "SET evicted v EX 1000");
            ask(real, "CONFIG SET maxmemory 1", "CONFIG SET maxmemory 0");

            assertThat(outcomeOf(rig, client, "GET kept", "$1 w")).isEqualTo("GET value");
            assertThat(outcomeOf(rig, client, "GET evicted", "$1 v")).isEqualTo("eviction");
        }
    }

    @Test
    void aStallExcusesTheIdleTimeOfWhatItDelayedAndOfNothingLater() throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            run(client, "XADD x 1-1 f v", "XADD x 2-1 f v", "XGROUP CREATE x g 0");
            impostor.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "xreadgroup")) {
                    Rig.await("the shadow is far behind", () -> idleOnPrimary() > 1200);
                }
                return null;
            };
            run(client, "XREADGROUP GROUP g c COUNT 1 STREAMS x >", "XPENDING x g - + 9");
            assertThat(rig.mismatches()).isEmpty();
            impostor.conduct = (command, real) -> null;
            run(client, "XPENDING x g - + 9", "XACK x g 1-1");
            assertThat(rig.settled().counts().matched()).isEqualTo(7);

            // The clocks' rounding must not put the next delivery within the stall.
            long stallEnded = Fields.unixMillis(ask(primaryTarget, "TIME"));
            Rig.await("time passes", () -> Fields.unixMillis(ask(primaryTarget, "TIME")) > stallEnded + 50);
            run(client, "XREADGROUP GROUP g c STREAMS x >");
            assertThat(outcomeOf(rig, client, "XPENDING x g - + 9", "*1 *4 $3 2-1 $1 c :1100 :1"))
                    .isEqualTo("XPENDING value");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClockThatStepsExcusesTheDeadlinesBeforeItAndNoneAfter(boolean onPrimary) throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            Rig.pipeline(
                    client,
                    IntStream.range(0, 20)
                            .mapToObj(i -> "SET k" + i + " v EX " + (i % 2 == 0 ? 30 : 1000))
                            .toList());
            rig.settled();
            (onPrimary ? primary : shadow).advanceClock(Duration.ofMinutes(1));
            Rig.pipeline(
                    client, IntStream.range(0, 20).mapToObj(i -> "PTTL k" + i).toList());
            run(client, "SET later v EX 1000", "PEXPIRETIME later");

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.NEAR_EXPIRY)).isGreaterThanOrEqualTo(20);
            run(client, "SET last v EX 1000");
            assertThat(outcomeOf(rig, client, "TTL last", ":940")).isEqualTo("TTL value");
        }
    }

    @Test
    void aClockThatWandersExcusesNothing() throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            run(client, "SET k v EX 1000");
            rig.settled();
            impostor.conduct = (command, real) -> {
                shadow.advanceClock(Duration.ofMinutes(1));
                return null;
            };
            run(client, "TTL k");

            assertThat(rig.mismatches()).containsExactly("TTL value x1");
        }
    }

    @Test
    void eachWrongResultOfATransactionCountsUnderItsOwnCommand() throws Exception {
        try (Rig rig = rig()) {
            RespConnection client = rig.client();
            run(client, "MSET a 1 b 1 c 1");
            rig.settled();
            ask(shadowTarget, "MSET a 7 b 77");
            run(client, "MULTI", "BITCOUNT a", "GET a", "STRLEN b", "GETBIT c 2", "EXEC");

            assertThat(rig.mismatches()).containsExactlyInAnyOrder("BITCOUNT value x1", "STRLEN value x1");
            assertThat(matched(rig)).containsExactlyInAnyOrder("MSET", "MULTI", "GETBIT");
            assertThat(rig.firstMismatch().queued()).hasSize(4);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "MULTI; INCR k; DISCARD",
                "WATCH k; DEL k; SET k 1; MULTI; INCR k; EXEC",
                "MULTI; INCR k; GET; EXEC"
            })
    void aCommandThatWasOnlyQueuedHasNotMatched(String script) throws Exception {
        try (Rig rig = rig()) {
            run(rig.client(), script.split("; "));

            assertThat(matched(rig)).contains("MULTI").doesNotContain("INCR");
            assertThat(rig.count(Reason.ABANDONED)).isEqualTo(1);
        }
    }

    private Rig rig() {
        return new Rig(NO_COPIES, primaryTarget, impostor.target());
    }

    /** The new mismatch, or else the new reason, when the shadow answers one command so. */
    private String outcomeOf(Rig rig, RespConnection client, String line, String reply) throws Exception {
        List<String> mismatches = rig.mismatches();
        Map<Reason, Long> reasons = rig.settled().reasons();
        impostor.conduct = (command, real) -> Arrays.deepEquals(command, Rig.command(line))
                ? Ascii.bytes((reply + " ").replace(" ", "\r\n").replace('_', ' '))
                : null;
        run(client, line);
        return Stream.concat(
                        rig.mismatches().stream()
                                .filter(group -> !mismatches.contains(group))
                                .map(group -> group.replace(" x1", "")),
                        rig.settled().reasons().entrySet().stream()
                                .filter(reason -> !reasons.entrySet().contains(reason))
                                .map(reason -> reason.getKey().label()))
                .collect(Collectors.joining(", "));
    }

    private long idleOnPrimary() throws IOException {
        return Fields.integer(Fields.get(Fields.get(ask(primaryTarget, "XPENDING x g - + 1"), 0), 2), 0);
    }

    private static List<String> matched(Rig rig) throws Exception {
        return rig.settled().byCommand().entrySet().stream()
                .filter(command -> command.getValue().matched() > 0)
                .map(Map.Entry::getKey)
                .toList();
    }
}
