package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.findings.ScriptCounts;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts on two correct servers: no alarm, and as much as can be is conclusive. */
class ScriptAgreementTest extends Pair {
    private static final String BUILDS_A_KEY =
            "local id = redis.call('incr', KEYS[1])" + " redis.call('hset', 'job:' .. id, 'data', ARGV[1]) return id";

    /** Failures of every kind. A wrong line or digest in an error would be a mismatch. */
    private static final List<String> EXACT = List.of(
            "return nil",
            "return {1, 'two', {3, false}, true, {ok = 'fine'}, {err = 'MY error'}}",
            "redis.setresp(3) return {redis.call('get', 'nothing'), {double = 1.5}}",
            "redis.setresp(3) return false",
            "return redis.error_reply('MY error')",
            "local key, now = KEYS[1], ARGV[1] redis.call('zadd', key, now, 'm') return redis.call('zscore', key, 'm')",
            "redis.call('set', KEYS[1], 'a\0\r\n%')\n\nredis.call('incr', KEYS[1])\nreturn 1",
            "redis.call('set', KEYS[1], 'x')\nreturn redis.call('incr', KEYS[1])",
            "local function f()\nreturn redis.call('nosuch')\nend\nf()",
            "redis.call('set', KEYS[1], 'x') return redis.pcall('lpush', KEYS[1], 1)",
            "\nreturn select(2, pcall(redis.call, 'get'))",
            "\r\nerror('plain')",
            "\nerror({err = 'MY table'})",
            "local t\n\nreturn t.field",
            "\nreturn undefined",
            "\nredis.call('get', {})",
            "\nredis.other = 1",
            "return server.call('ping')",
            "return _G.redis.call('incr', KEYS[1]) -- a comment",
            "math.randomseed(7) return math.random(1000)",
            "return (",
            "#!lua flags=no-writes\n\nredis.call('set', KEYS[1], 1)",
            "#!lua flags=nosuch\nreturn 1");

    static byte[][] eval(String source, String... rest) {
        return RespConnection.command(
                Stream.concat(Stream.of("EVAL", source), Stream.of(rest)).toArray(String[]::new));
    }

    @ParameterizedTest
    @EnumSource(Protocol.class)
    void repliesAndErrorsAreThoseOfTheScriptItself(Protocol protocol) throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            assertAllMatch(rig, rig.client(protocol));
        }
    }

    @Test
    void theEngineRunsTracedScriptsToo() throws Exception {
        try (Target engine = TargetSpec.parse("engine")
                        .following(primary.server(), notice -> {})
                        .start();
                Rig rig = new Rig(primary, engine)) {
            assertAllMatch(rig, rig.client());
        }
    }

    private static void assertAllMatch(Rig rig, RespConnection client) throws Exception {
        for (String source : EXACT) {
            run(client, "FLUSHALL");
            client.call(eval(source, "1", "k", "5"));
            run(client, "FLUSHALL");
            client.call("EVALSHA", Digest.sha1(Ascii.bytes(source)), "1", "k", "5");
            run(client, "FLUSHALL", "MULTI");
            client.call(eval(source, "1", "k", "5"));
            run(client, "EXEC");

            assertThat(rig.mismatches()).as(source).isEmpty();
            assertThat(rig.settled().counts().inconclusive()).as(source).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "redis.call('set', KEYS[1], redis.call('time')[2]) return redis.call('time')",
                "local t = redis.call('time') redis.call('rpush', KEYS[1], struct.pack('d', t[2])) return t[1] .. t[2]",
                "if redis.call('time')[2] % 2 == 0 then redis.call('incr', KEYS[1]) end",
                "redis.call('incr', KEYS[1]) if math.random(1e9) % 2 == 0 then redis.call('incr', KEYS[1]) end",
                "redis.call('set', 'at:' .. redis.call('time')[2], 1)",
                "redis.call('set', KEYS[1], 1, 'px', 90000) return {redis.call('pttl', KEYS[1]) * 1000}",
                "redis.call('set', KEYS[2], redis.call('xadd', KEYS[1], 'maxlen', '~', 5, '*', 'f', 'v'))",
                "return 'id ' .. redis.call('xadd', KEYS[1], '*', 'f', 'v') .. #redis.call('xrange', KEYS[1], '-', '+')",
                "for i = 1, 40 do redis.call('sadd', KEYS[1], 'm' .. i) end return redis.call('spop', KEYS[1], 3)",
                "for i = 1, 200 do redis.call('sadd', KEYS[1], 'm' .. i) end local all = redis.call('smembers', KEYS[1])"
                        + " redis.call('rpush', KEYS[2], all[1], all[2]) return {all[3], all}",
                "if redis.call('publish', 'news', 1) == 0 then redis.call('incr', KEYS[1]) end",
                "local heard = redis.call('publish', 'news', 1) redis.call('set', KEYS[1], heard) return heard",
                "redis.call('select', 1) return redis.call('incr', KEYS[1])",
                "for i = 1, 3 do redis.call('append', KEYS[1], string.rep('x', 9000)) end",
                "return loadstring('return redis.call(\"incr\", KEYS[1])')()",
            })
    void whatVariesRaisesNoAlarm(String source) throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            run(rig.client(), "SUBSCRIBE news");
            for (int i = 0; i < 20; i++) {
                assertThat(client.call(eval(source, "2", "a", "b"))).isNotInstanceOf(Reply.Err.class);
                run(client, "EXISTS a b");
                rig.settled();
            }

            assertThat(rig.proxy.compareDatasets().mismatched()).isZero();
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aTimeToLiveInAReplyIsComparedWithinTheLag() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            for (int i = 0; i < 100; i++) {
                client.call(eval(ScriptFaultTest.RATE_LIMITER, "1", "user:" + i % 3, "2", "600"));
            }

            assertThat(rig.settled().counts().matched()).isEqualTo(100);
            assertThat(rig.settled().scripts())
                    .containsExactly(
                            new ScriptCounts(Digest.sha1(Ascii.bytes(ScriptFaultTest.RATE_LIMITER)), 100, 100, false));
        }
    }

    @Test
    void aScriptThatBuildsKeyNamesLeavesOtherKeysTrusted() throws Exception {
        ask(primary, "SET next 500", "SET other 1");
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            rig.awaitMatch(client, "GET other");
            client.call(eval(BUILDS_A_KEY, "1", "next", "x"));
            ask(shadow, "SET other 2");
            run(client, "GET other");

            assertThat(rig.mismatches()).containsExactly("GET value x1");
        }
    }

    @Test
    void keysThatOnlyThePrimarysRunWroteRaiseNoAlarmAndNewOnesAreTrustedAgain() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            client.call(eval(BUILDS_A_KEY, "1", "next", "x"));
            // From now on the servers count from different places.
            run(client, "EVAL \"redis.call('set', KEYS[1], 7 + math.random(1e9))\" 1 seed");
            long id = Fields.integer(client.call(eval(BUILDS_A_KEY, "1", "seed", "x")), -1);
            run(client, "HGETALL job:" + id);
            assertThat(rig.mismatches()).isEmpty();

            AtomicLong fresh = new AtomicLong();
            Rig.await("a fault on a new key is reported", () -> {
                String key = "job:new" + fresh.incrementAndGet();
                run(client, "APPEND " + key + " a");
                rig.settled();
                ask(shadow, "APPEND " + key + " b");
                run(client, "GET " + key);
                return !rig.mismatches().isEmpty();
            });
        }
    }

    @Test
    void aHazardousCallIsStoppedOnTheShadow() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            String source =
                    "redis.call('incr', KEYS[1]) return redis.pcall('MIG' .. 'RATE', '127.0.0.1', ARGV[1], 'none', 0, 1)";

            assertThat(client.call(eval(source, "1", "k", Integer.toString(rig.proxy.port()))))
                    .isEqualTo(new Reply.Status("NOKEY"));
            assertThat(rig.count(Reason.ADMINISTRATIVE)).isOne();
            assertThat(info(shadow, "cmdstat_migrate")).isEmpty();
            assertThat(info(shadow, "cmdstat_incr")).startsWith("calls=1,");
        }
    }

    @Test
    void aScriptWithNoRoomForTheTracersVariablesIsRunAsItIs() throws Exception {
        String source =
                IntStream.range(0, 198).mapToObj(i -> "local v" + i + " ").collect(Collectors.joining())
                        + IntStream.range(0, 60)
                                .mapToObj(i -> "v" + i)
                                .collect(Collectors.joining(
                                        ", ", "local function f() return redis.call('incr', KEYS[1]), ", " end"))
                        + " return (f())";
        try (Rig rig = new Rig(primary, shadow)) {
            rig.awaitMatch(rig.client(), "EVAL \"" + source + "\" 1 k");

            assertThat(rig.mismatches()).isEmpty();
            assertSameData();
        }
    }

    @Test
    void functionsAreTracedInALibraryThatClientsDoNotSee() throws Exception {
        String library = """
                #!lua name=lib
                local calls = 0
                redis.register_function('bump', function(keys) calls = calls + 1 return redis.call('incrby', keys[1], calls) end)
                redis.register_function{function_name = 'look', flags = {'no-writes'}, callback = function(keys)
                  redis.call('del', keys[1])
                end}
                """;
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            client.call("FUNCTION", "LOAD", library);
            client.call("FUNCTION", "LOAD", library.replace("+ 1", "+ 2"));
            run(
                    client,
                    "FCALL bump 1 k",
                    "FUNCTION LIST WITHCODE",
                    "FCALL BUMP 1 k",
                    "FCALL_RO look 1 k",
                    "FCALL_RO bump 1 k");
            client.call("FUNCTION", "LOAD", "REPLACE", library.replace("+ 1", "+ 3"));
            run(client, "MULTI", "FCALL bump 1 k", "EXEC", "FUNCTION DELETE lib", "FCALL bump 1 k");
            client.call("FUNCTION", "LOAD", library);
            run(client, "FCALL look 1 k");

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.settled().scripts()).extracting(ScriptCounts::name).containsExactly("bump", "look");
        }
        assertThat(Fields.elements(ask(shadow, "FUNCTION LIST"))).hasSize(1);
    }

    @Test
    void aScriptFromBeforeIsNamedUntilItsTextIsSeen() throws Exception {
        String digest = Fields.text(ask(primary, "SCRIPT LOAD \"" + BUILDS_A_KEY + "\""));
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            run(client, "EVALSHA " + digest + " 1 job:next x", "EVALSHA " + digest + " 1 job:next x", "HGETALL job:2");

            assertThat(rig.count(Reason.UNKNOWN_SCRIPT)).isEqualTo(2);
            assertThat(rig.settled().scripts()).containsExactly(new ScriptCounts(digest, 2, 0, true));
            assertThat(rig.notices).singleElement().asString().contains(digest, "--scripts", "--ask-for-scripts");

            client.call("SCRIPT", "LOAD", BUILDS_A_KEY);
            rig.awaitMatch(client, "EVALSHA " + digest + " 1 job:next x");
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aPrimaryThatCanShowAScriptIsAskedForIt() throws Exception {
        try (Target showing = TargetSpec.parse("engine:valkey-8.0").start()) {
            String digest = Fields.text(ask(showing, "SCRIPT LOAD \"return 7\""));
            try (Rig rig = new Rig(showing, shadow)) {
                rig.awaitMatch(rig.client(), "EVALSHA " + digest + " 0");

                assertThat(rig.notices).noneMatch(notice -> notice.contains(digest));
            }
        }
    }

    @Test
    void aShadowThatCannotTraceIsStillHeldToErrorsAndSparedHazards() throws Exception {
        try (Impostor plain = new Impostor(shadow)) {
            plain.conduct = (command, real) ->
                    Arguments.is(command, 0, "eval") && Ascii.text(command[1]).contains("pcall(")
                            ? FrameReader.error("ERR no pcall here")
                            : null;
            try (Target target = plain.target();
                    Rig rig = new Rig(primary, target)) {
                RespConnection client = rig.client();
                run(client, "EVAL \"redis.call('set', KEYS[1], redis.call('time')[2])\" 1 k", "GET k");
                run(client, "EVAL \"return redis.call(ARGV[1])\" 1 k migrate");
                assertThat(rig.count(Reason.ADMINISTRATIVE)).isOne();
                assertThat(rig.mismatches()).isEmpty();

                Rig.await("the error is reported", () -> {
                    run(client, "FLUSHALL", "EVAL \"return pcall(type, 1)\" 1 k");
                    return !rig.mismatches().isEmpty();
                });
                assertThat(rig.mismatches()).containsExactly("EVAL error-vs-success x1");
            }
        }
    }
}
