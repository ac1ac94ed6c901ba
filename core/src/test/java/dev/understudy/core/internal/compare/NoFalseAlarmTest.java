package dev.understudy.core.internal.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two real servers with the same data agree on every command whose reply varies. */
class NoFalseAlarmTest {
    @RegisterExtension
    static final TwoServers SERVERS = new TwoServers();

    private static final String MANY =
            IntStream.range(0, 600).mapToObj(i -> i + " m" + i).collect(Collectors.joining(" "));

    private static final String DATA =
            "SADD s a b c d e f g h; SADD big " + MANY + "; HSET h " + MANY + "; ZADD z " + MANY
                    + "; HSET small a 1 b 2; SET t v EX 1000; GEOADD g 13 38 a 14 38 b 15 37 c; XADD x 1-1 f v; XADD x 2-1 f v"
                    + "; XGROUP CREATE x g 0; XREADGROUP GROUP g c STREAMS x >"
                    + "; FUNCTION LOAD \"#!lua name=a\\nfor i=1,9 do redis.register_function('a'..i, function() end) end\""
                    + "; FUNCTION LOAD \"#!lua name=b\\nredis.register_function('b', function() end)\""
                    + "; FUNCTION LOAD \"#!lua name=c\\nredis.register_function('c', function() end)\"";

    private static final String MATCHING = """
            SMEMBERS s; SUNION s big; SINTER big big; SDIFF big s; KEYS *; HKEYS h; HVALS h; HGETALL h
            TTL t; PTTL t; EXPIRETIME t; PEXPIRETIME t; TIME; RANDOMKEY
            SRANDMEMBER s; SRANDMEMBER s 3; SRANDMEMBER s -20; SRANDMEMBER s 20; HRANDFIELD h; HRANDFIELD h 5
            HRANDFIELD h 5 WITHVALUES; HRANDFIELD h -900 WITHVALUES; HRANDFIELD h 900 WITHVALUES
            HRANDFIELD small -9 WITHVALUES; ZRANDMEMBER z 500 WITHSCORES; ZRANDMEMBER z -5; ZRANDMEMBER z 900 WITHSCORES
            SCAN 0; SCAN 0 COUNT 2; SCAN 0 COUNT 1000; SSCAN big 0 MATCH m1*; SSCAN big 12; HSCAN h 0; ZSCAN z 0 COUNT 9999
            GEOSEARCH g FROMLONLAT 14 38 BYRADIUS 500 km COUNT 2 ANY WITHDIST; GEORADIUS g 14 38 500 km WITHCOORD
            XPENDING x g - + 10; XINFO STREAM x; XINFO STREAM x FULL; XINFO CONSUMERS x g; XINFO GROUPS x
            FUNCTION LIST; FUNCTION LIST WITHCODE; FUNCTION DUMP; FUNCTION STATS; DUMP big; DUMP x
            OBJECT IDLETIME s; OBJECT ENCODING s; MEMORY USAGE big; MEMORY STATS; MEMORY DOCTOR; INFO; INFO everything
            HELLO; CLIENT ID; CLIENT INFO; CLIENT LIST; CONFIG GET *; CONFIG GET port dir; LASTSAVE; ROLE; LOLWUT
            COMMAND; COMMAND LIST; COMMAND DOCS; COMMAND INFO client; ACL GENPASS; ACL CAT string; SLOWLOG GET; LATENCY HISTOGRAM
            XADD x * f v; XADD y MAXLEN ~ 5 LIMIT 9 * f v; SPOP s; SPOP big 7
            """;

    private long start;

    @ParameterizedTest
    @EnumSource
    void repliesThatVaryMatch(Protocol protocol) throws IOException {
        ReplyComparison rules = fill(protocol);
        int unequal = 0;
        for (String line : MATCHING.strip().split("[;\n]", -1)) {
            byte[][] command = CliQuoting.split(line);
            Reply expected = SERVERS.first().call(command);
            Reply actual = SERVERS.second().call(command);

            assertThat(expected).as(line).isNotInstanceOf(Reply.Err.class);
            assertThat(rules.compare(command, expected, actual, lag())).as(line).isEqualTo(Outcome.MATCH);
            unequal += expected.equals(actual) ? 0 : 1;
        }
        assertThat(unequal)
                .as("replies that plain equality would have rejected")
                .isGreaterThan(30);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SORT big BY nosort",
                "SORT big BY nosort LIMIT 0 9",
                "SORT big BY none* ALPHA",
                "EVAL \"return redis.call('smembers', 'big')\" 0",
                "EVAL \"return redis.call(ARGV[1], 'big')\" 0 smembers"
            })
    void whatCannotBeKnownIsNotComparable(String line) throws IOException {
        ReplyComparison rules = fill(Protocol.RESP2);
        byte[][] command = CliQuoting.split(line);

        assertThat(rules.compare(
                        command, SERVERS.first().call(command), SERVERS.second().call(command), lag()))
                .isInstanceOf(NotComparable.class);
    }

    @Test
    void rulesApplyInsideExec() throws IOException {
        assertThat(exec("SMEMBERS big", "PTTL t", "SPOP big 9", "HGETALL h")).isEqualTo(Outcome.MATCH);
    }

    @Test
    void aRandomWriteInsideExecExcusesLaterReadsOfItsKeyAndOfCopies() throws IOException {
        assertThat(exec("SPOP big 9", "RENAME big other", "SMEMBERS other"))
                .isEqualTo(new NotComparable(Reason.NONDETERMINISTIC));
    }

    @Test
    void everyCommandThatRedisCallsNondeterministicHasARuleOfItsOwn() throws IOException {
        List<CommandSpec> varying = CommandCatalog.read(SERVERS.first()).all().stream()
                .filter(spec ->
                        spec.advertisedRule() != Rule.EXACT && !spec.name().equals("migrate"))
                .toList();

        assertThat(varying)
                .hasSizeGreaterThan(50)
                .allMatch(spec -> Rule.of(RespConnection.command(spec.name().split("\\|", -1))) != null);
    }

    private Outcome exec(String... lines) throws IOException {
        ReplyComparison rules = fill(Protocol.RESP2);
        SERVERS.onBoth("MULTI;" + String.join(";", lines));
        List<byte[][]> queued = Arrays.stream(lines).map(CliQuoting::split).toList();
        return rules.compareExec(
                queued, SERVERS.first().call("EXEC"), SERVERS.second().call("EXEC"), lag());
    }

    private ReplyComparison fill(Protocol protocol) throws IOException {
        SERVERS.restart(protocol);
        start = System.nanoTime();
        SERVERS.onBoth(DATA);
        return new ReplyComparison(CommandCatalog.read(SERVERS.first()));
    }

    private Duration lag() {
        return Duration.ofNanos(System.nanoTime() - start);
    }
}
