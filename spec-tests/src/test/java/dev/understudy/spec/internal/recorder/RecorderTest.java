package dev.understudy.spec.internal.recorder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Fixtures;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecorderTest {
    private static Target redis;
    private static Target otherRedis;
    private static Recorder recorder;

    @BeforeAll
    static void start() {
        redis = BundledRedis.start();
        otherRedis = BundledRedis.start();
        recorder = new Recorder(redis);
    }

    @AfterAll
    static void stop() {
        recorder.close();
        redis.close();
        otherRedis.close();
    }

    /** Each row is some commands and what the last of them is recorded as. All must then pass on another Redis. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            GET k                                         | reply: null
            BLPOP k 0.001                                 | nil: array
            GEOPOS k a                                    | reply: [{nil: array}]
            SETBIT k 0 1; GET k                           | bytes: '\\x80'
            ZADD z 1.5 a; ZRANGE z 0 -1 WITHSCORES        | pairs: {a: {double: 1.5}}
            XADD s 1-1 f v; XREAD STREAMS s 0             | resp2: [[s, [[1-1, [f, v]]]]], resp3: {map: {s: [[1-1, [f, v]]]}}
            HSET h f v; HELLO 3; HGETALL h                | map: {f: v}
            SUBSCRIBE a b                                 | replies: [{push: [subscribe, a, 1]}, {push: [subscribe, b, 2]}]
            MSET b 1 a 2 c 3; KEYS *                      | unordered: [a, b, c]
            HSET h g w f v; HGETALL h                     | unordered: {map: {f: v, g: w}}
            HSET h g w f v; HSCAN h 0                     | reply: ['0', {unordered: {flat: {f: v, g: w}}}]
            RPUSH l b a; SORT l BY nosort                 | reply: [b, a]
            SADD s b a; SORT s BY nosort                  | unordered: [a, b]
            SADD s a b c; SPOP s; SPOP s                  | one-of: [a, b, c]
            SADD s a b c; SPOP s; SISMEMBER s a           | any: integer
            SADD s a b c; SPOP s; SCARD s                 | reply: 2
            SADD s a b c; MULTI; SPOP s 2; EXEC           | reply: [{sample: {count: 2, of: {set: [a, b, c]}}}]
            HSET h g w f v; HRANDFIELD h -1 WITHVALUES    | sample: {count: 1, repeats: true, of: {pairs: {f: v, g: w}}}
            SET k v EX 100; PTTL k                        | between: [95000, 100000]
            SET k v EXAT 9999999999; TTL k                | between: [1, 9999999999]
            SET k v EXAT 9999999999; EXPIRETIME k         | reply: 9999999999
            SET k v; TTL k                                | reply: -1
            XADD s * f v; XRANGE s - +                    | reply: [[{matches: '^\\d{13}-\\d+$'}, [f, v]]]
            EVAL "return redis.call('TIME')[1]" 0         | matches: '^\\d{10}$'
            EVAL "return {verbatim_string={format='mkd',string='a'}}" 0 | any: verbatim
            CLIENT ID                                     | any: integer
            CONFIG SET maxmemory 1gb; CONFIG GET maxmemory | map: {maxmemory: '1073741824'}
            """)
    void recordsWhatAnyRedisAnswers(String commands, String last) {
        List<Step> steps = Stream.of(commands.split("; ", -1)).map(Step::run).toList();
        Case recorded = recorder.record(Case.of("c", steps));

        assertThat(FixtureWriter.inline(recorded.steps().get(steps.size() - 1).expected()))
                .isEqualTo(last);
        assertPasses(recorded);
    }

    @Test
    void findsOutWhatBlocksAndWhatCloses() {
        Case recorded = record("""
                - {run: CLIENT ID, client: b, save: id}
                - {run: BLPOP q 0, client: b}
                - run: CLIENT UNBLOCK $id
                - receive: b
                - {run: SUBSCRIBE c, client: b}
                - close: b
                - run: PUBLISH c m
                - run: QUIT
                - receive: main
                - run: PING
                """);
        assertThat(expectations(recorded))
                .containsExactly(
                        "any: integer",
                        "blocks: true",
                        "reply: 1",
                        "nil: array",
                        "push: [subscribe, c, 1]",
                        "reply: 0",
                        "status: OK",
                        "closed: true",
                        "status: PONG");
        assertPasses(recorded);
    }

    @Test
    void keepsWhatHoldsAndCorrectsWhatDoesNot() {
        assertThat(expectations(record("""
                - {run: RPUSH l a, between: [0, 9]}
                - {run: LLEN l, reply: 2}
                - {run: OBJECT ENCODING l, reply: x}
                - {run: SUBSCRIBE a b, push: [subscribe, a, 1]}
                """)))
                .containsExactly(
                        "between: [0, 9]",
                        "reply: 1",
                        "reply: quicklist",
                        "replies: [{push: [subscribe, a, 1]}, {push: [subscribe, b, 2]}]");
    }

    @Test
    void correctsTheVariantThatTheReferenceFallsUnder() {
        Step step = record("- {run: DBSIZE, reply: 5, except: {redis >= 7: 6}}")
                .steps()
                .get(0);
        assertThat(step.expected()).isEqualTo(Expected.of(Reply.integer(5)));
        assertThat(step.expectedOf(redis.server())).isEqualTo(Expected.of(Reply.integer(0)));
    }

    @Test
    void refusesSetUpThatFails() {
        assertThatThrownBy(() -> recorder.record(List.of(Step.run("SET k")), Case.of("c", List.of(Step.run("GET k")))))
                .isInstanceOf(UnrecordableException.class)
                .hasMessageContaining("wrong number of arguments");
    }

    private static Case record(String steps) {
        return recorder.record(Fixtures.withSteps(steps).chosen().get(0));
    }

    private static Stream<String> expectations(Case recorded) {
        return recorded.steps().stream()
                .map(Step::expected)
                .filter(Objects::nonNull)
                .map(FixtureWriter::inline);
    }

    private static void assertPasses(Case recorded) {
        Suite.Source file = Fixtures.of(FixtureWriter.write(Fixture.of(null, null, List.of(recorded))));
        Runner.Options options =
                new Runner.Options(EnumSet.allOf(Protocol.class), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        try (Runner runner = new Runner(List.of(otherRedis), redis, options, note -> {})) {
            CaseResult.TargetResult targetResult =
                    runner.run(file, file.chosen().get(0)).targetResults().get(0);
            assertThat(targetResult).isEqualTo(new CaseResult.TargetResult(CaseResult.Status.PASSED, List.of(), ""));
        }
    }
}
