package dev.understudy.spec.internal.generated.size;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LargeCasesTest {
    private static final String MANY = "answers alike with many members";
    private static final String LONG = "answers alike with long members";
    private static final Reply WRONG = Reply.integer(-7);

    /** The last command goes wrong only when the server's answer to the question about its key matches. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            many | HSET k f v; HLEN k                | OBJECT ENCODING _   | hashtable
            many | SADD k 1; SCARD k                 | OBJECT ENCODING _   | hashtable
            many | SADD k 1; SCARD k                 | SCARD _             | 141
            many | ZADD k 1 a; ZCARD k               | ZRANK _ a           | 70
            many | ZADD k 0 a; ZLEXCOUNT k - +       | ZCOUNT _ 0 0        | 521
            many | RPUSH k a; LLEN k                 | LPOS _ a            | 70
            many | XADD k 1-1 f v; XADD k 2-1 f v; XLEN k | XLEN _         | 222
            many | SETBIT k 1 1; BITCOUNT k          | BITPOS _ 1 1        | 72000
            many | SET k v; STRLEN k                 | STRLEN _            | 18001
            many | PFADD k a; PFCOUNT k              | STRLEN _            | 12304
            many | GEOADD k 1 1 a; ZCARD k           | OBJECT ENCODING _   | skiplist
            long | HSET k f v; HEXISTS k f           | OBJECT ENCODING _   | hashtable
            long | SET k v; STRLEN k                 | STRLEN _            | 66
            long | ZADD k 1 1; ZCARD k               | OBJECT ENCODING _   | skiplist
            """)
    void findsAFaultOfTheLargeFormAlone(String form, String steps, String question, String answer) throws IOException {
        String last = steps.substring(steps.lastIndexOf(';') + 1).strip();
        String name = Arguments.word(CliQuoting.split(last), 0);
        FaultyServer.Fault fault = (command, redis) ->
                Arguments.is(command, 0, name) && ask(redis, question, command).equals(answer)
                        ? WRONG
                        : redis.call(command);
        assertThat(failures(form.equals("many") ? MANY : LONG, steps, fault))
                .anyMatch(failure -> failure.step().startsWith(last));
    }

    @Test
    void findsAWriteThatAnswersRightlyAndLosesData() throws IOException {
        FaultyServer.Fault fault = (command, redis) -> {
            if (Arguments.is(command, 0, "lset")) {
                redis.call("LSET", "k", "100", "damaged");
            }
            return redis.call(command);
        };
        assertThat(failures(MANY, "RPUSH k a; LSET k 0 b", fault))
                .anyMatch(failure -> failure.step().equals("LRANGE k 0 -1"));
    }

    @Test
    void leavesOutARangeByNameOnlyAmongUnequalScores() throws IOException {
        FaultyServer.Fault fault =
                (command, redis) -> Arguments.is(command, 0, "zlexcount") ? WRONG : redis.call(command);
        assertThat(failures(LONG, "ZADD k 1 a 2 b; ZCARD k; ZLEXCOUNT k - +", fault))
                .isEmpty();
        assertThat(failures(LONG, "ZADD k 1 a 1 b; ZCARD k; ZLEXCOUNT k - +", fault))
                .isNotEmpty();
    }

    @Test
    void leavesOutOnlyTheStepsThatCouldDifferOnCorrectServers() {
        Fixture fixture = fixture("SET k v EX 1; SET k v EX 60; XTRIM s MAXLEN ~ 1; XTRIM s MAXLEN 1; BLPOP l 0");
        assertThat(PlainCase.in(fixture).get(0).commands())
                .map(CliQuoting::join)
                .containsExactly("SET k v EX 60", "XTRIM s MAXLEN 1", "BLPOP l 0.01");
    }

    @Test
    void hasNoCaseForAFixtureThatIsNotAboutData() {
        assertThat(cases("SET k v; CONFIG SET maxmemory 1; GET k")).isEmpty();
    }

    @Test
    void leavesOutACaseOnlyIfItsFixtureLeavesAnExactReplyOpen() {
        assertThat(cases("SET k v; GET k, one-of: [v, w]")).isEmpty();
        assertThat(cases("SADD k v w; SRANDMEMBER k, one-of: [v, w]")).isNotEmpty();
    }

    private static String ask(RespConnection redis, String question, byte[][] command) throws IOException {
        return Fields.text(redis.call(KeyType.command(question, command[1])));
    }

    private static List<Failure> failures(String name, String steps, FaultyServer.Fault fault) throws IOException {
        return Trials.run(cases(steps), "large/family/command", name, fault).failures();
    }

    private static List<GeneratedCase> cases(String steps) {
        Fixture fixture = fixture(steps);
        String name = "fixtures/commands/family/command.yaml";
        return LargeCases.all(new Suite(List.of(new Suite.Source(name, Path.of(name), fixture, fixture.cases()))));
    }

    private static Fixture fixture(String steps) {
        String list =
                Stream.of(steps.split(";")).map(step -> "{run: " + step + "}").collect(Collectors.joining(", "));
        return FixtureReader.read(
                "test", ("cases: [{name: c, steps: [" + list + "]}]").getBytes(StandardCharsets.UTF_8));
    }
}
