package dev.understudy.core.internal.dataset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.compare.Notation;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.TwoServers;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class KeyStateTest {
    @RegisterExtension
    static final TwoServers SERVERS = new TwoServers();

    private static final byte[] KEY = Ascii.bytes("k");
    private static final Duration TOLERANCE = Duration.ofMinutes(1);
    private static final String STREAM =
            "XADD k 1-1 a 1; XADD k 2-1 b 2; XADD k 10-1 c 3; XGROUP CREATE k g 0; XREADGROUP GROUP g c COUNT 2 STREAMS k >;";

    static Stream<String> keys() {
        String many = IntStream.range(0, 700).mapToObj(i -> i + " m" + i).collect(Collectors.joining(" "));
        return Stream.of(
                "",
                "SET k \"\"",
                "SET k \"\\x00\\xff\" EX 5000",
                "RPUSH k b a b",
                "RPUSH k " + many,
                "SADD k " + many,
                "HSET k " + many,
                "ZADD k " + many,
                "ZADD k inf a -inf b 0.1 c 1e300 d 5e-324 e 9007199254740993 f",
                "PFADD k a b c",
                "XGROUP CREATE k g $ MKSTREAM",
                "XADD k MAXLEN 0 5-5 a 1",
                STREAM,
                STREAM + "XDEL k 2-1 10-1",
                STREAM + "XTRIM k MAXLEN 1",
                STREAM + "XTRIM k MAXLEN 2; XDEL k 10-1",
                STREAM + "XGROUP CREATE k h 2-1; XGROUP CREATECONSUMER k h idle; XCLAIM k g d 0 1-1");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("keys")
    void aKeyIsRecreatedFromItsStateOverWhateverWasThere(String script) throws IOException {
        for (Protocol protocol : Protocol.values()) {
            SERVERS.restart(protocol);
            TwoServers.run(SERVERS.first(), script);
            TwoServers.run(SERVERS.second(), "SADD k stale; EXPIRE k 900");
            KeyState original = read(SERVERS.first());

            for (byte[][] command : original.commandsToRecreate(KEY)) {
                assertThat(SERVERS.second().call(command))
                        .as(CliQuoting.join(command))
                        .isNotInstanceOf(Reply.Err.class);
            }

            assertThat(original.compare(read(SERVERS.second()), TOLERANCE)).isEqualTo(Outcome.MATCH);
            assertThat(original.exists()).isEqualTo(!script.isEmpty());
        }
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(
            delimiter = '|',
            value = {
                "SET k a | SET k b | VALUE",
                "SET k a | DEL k | MISSING_KEY",
                "PING | SET k a | EXTRA_KEY",
                "SET k a | DEL k; SADD k a | TYPE",
                "SET k a | EXPIRE k 5000 | EXPIRY",
                "SET k a EX 5000 | PERSIST k | EXPIRY",
                "SET k a EX 5000 | EXPIRE k 4000 | EXPIRY",
                "RPUSH k a b | LMOVE k k LEFT RIGHT | VALUE",
                "SADD k a b | SADD k c | LENGTH",
                "HSET k a 1 b 2 | HSET k a 2 b 1 | VALUE",
                "ZADD k 0.3 a | ZADD k 0.30000000000000004 a | VALUE",
                "PFADD k a | PFADD k b | VALUE",
                STREAM + "| XACK k g 1-1 | LENGTH",
                STREAM + "| XCLAIM k g c 0 1-1 | VALUE",
                STREAM + "| XGROUP CREATECONSUMER k g d | LENGTH",
                STREAM + "| XGROUP SETID k g 0 | VALUE",
                STREAM + "| XSETID k 11-0 | VALUE"
            })
    void aChangeIsSeen(String both, String change, Kind kind) throws IOException {
        SERVERS.onBoth(both);
        TwoServers.run(SERVERS.second(), change);

        assertThat(compare())
                .isInstanceOfSatisfying(
                        Difference.class,
                        difference -> assertThat(difference.kind()).isEqualTo(kind));
    }

    @Test
    void aHashMatchesInAnyOrderButIsRecreatedInItsOwn() throws IOException {
        TwoServers.run(SERVERS.first(), "HSET k z 1 a 2");
        TwoServers.run(SERVERS.second(), "HSET k a 2 z 1");

        assertThat(compare()).isEqualTo(Outcome.MATCH);
        assertThat(read(SERVERS.first()).commandsToRecreate(KEY).stream().map(CliQuoting::join))
                .containsExactly("DEL k", "HSET k z 1 a 2");
    }

    @Test
    void aHyperLogLogIsItsRegistersWhateverItsCacheAndEncoding() throws IOException {
        SERVERS.onBoth(
                "PFADD k " + IntStream.range(0, 300).mapToObj(Integer::toString).collect(Collectors.joining(" ")));
        TwoServers.run(SERVERS.second(), "PFCOUNT k; PFDEBUG TODENSE k");

        assertThat(SERVERS.first().call("GET", "k"))
                .isNotEqualTo(SERVERS.second().call("GET", "k"));
        assertThat(compare()).isEqualTo(Outcome.MATCH);
    }

    @Test
    void aKeyThatIsAboutToExpireMayBeMissing() throws IOException {
        TwoServers.run(SERVERS.first(), "SET k v EX 50");

        assertThat(compare()).isEqualTo(new NotComparable(Reason.NEAR_EXPIRY));
    }

    @Test
    void aKeyOverTheCapIsComparedByItsLengthAndCannotBeRecreated() throws IOException {
        SERVERS.onBoth("RPUSH k " + "x".repeat(2000));
        KeyState large = new KeyReader(SERVERS.first(), 1000).read(List.of(KEY)).get(0);
        assertThat(large.compare(read(SERVERS.second()), TOLERANCE)).isEqualTo(new NotComparable(Reason.TOO_LARGE));
        assertThatThrownBy(() -> large.commandsToRecreate(KEY)).hasMessageContaining("too-large");

        TwoServers.run(SERVERS.second(), "RPUSH k more");
        assertThat(large.compare(read(SERVERS.second()), TOLERANCE)).isInstanceOf(Difference.class);
    }

    @Test
    void theFieldsOfAHashMustExpireAlike() {
        KeyState expected = hash("[a x b y]", "[:900000 :-1]");

        assertThat(expected.compare(hash("[b y a x]", "[:-1 :899500]"), Duration.ofSeconds(1)))
                .isEqualTo(Outcome.MATCH);
        assertThat(List.of("[:-1 :-1]", "[:800000 :-1]", "[:900000 :900000]", "[:-1 :900000]"))
                .map(times -> expected.compare(hash("[a x b y]", times), Duration.ofSeconds(1)))
                .allMatch(outcome ->
                        outcome instanceof Difference difference && difference.kind() == Outcome.Kind.EXPIRY);
        assertThat(expected.commandsToRecreate(KEY)).map(CliQuoting::join).endsWith("HPEXPIRE k 900000 FIELDS 1 a");
    }

    @Test
    void aFieldThatIsAboutToExpireMayBeMissingAndItsHashWithIt() {
        assertThat(List.of(hash("[b y]", "[:-1]"), KeyState.MISSING))
                .map(actual -> hash("[a x b y]", "[:20 :-1]").compare(actual, Duration.ofSeconds(1)))
                .containsOnly(new NotComparable(Reason.NEAR_EXPIRY));
    }

    private static KeyState hash(String content, String times) {
        KeyState state = KeyReader.stateOf("hash", Reply.integer(-1), Notation.reply(content));
        return FieldExpiries.addTo(state, FieldExpiries.fieldsOf(state), Notation.reply(times));
    }

    @Test
    void scoresAreComparedAsNumbersAsVersionsPrintThemDifferently() {
        KeyState old = KeyReader.stateOf("zset", Reply.integer(-1), Notation.reply("[a 0.10000000000000001]"));
        KeyState recent = KeyReader.stateOf("zset", Reply.integer(-1), Notation.reply("[[a 0.1]]"));

        assertThat(old.compare(recent, Duration.ZERO)).isEqualTo(Outcome.MATCH);
    }

    private static Outcome compare() throws IOException {
        return read(SERVERS.first()).compare(read(SERVERS.second()), TOLERANCE);
    }

    private static KeyState read(RespConnection connection) throws IOException {
        return new KeyReader(connection, 1 << 20).read(List.of(KEY)).get(0);
    }
}
