package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.run;
import static dev.understudy.proxy.internal.server.ScriptAgreementTest.eval;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that only scripts meet, each just outside what a clock or chance excuses. */
class ScriptFaultTest extends Pair {
    static final String RATE_LIMITER = "redis.call('set', KEYS[1], 0, 'EX', ARGV[2], 'NX')"
            + " return {redis.call('incrby', KEYS[1], ARGV[1]), redis.call('pttl', KEYS[1])}";

    private static BundledRedis faulty;

    /** Arguments for a Redis in which each of two commands does what the other should. */
    static Stream<String> swap(String one, String other) {
        return Stream.of(
                "--rename-command", one, "held", "--rename-command", other, one, "--rename-command", "held", other);
    }

    @BeforeAll
    static void startFaulty() {
        faulty = BundledRedis.start(Stream.of(
                        swap("INCRBY", "DECRBY"),
                        swap("LPUSH", "RPUSH"),
                        swap("EXPIRE", "EXPIREAT"),
                        swap("SETEX", "PSETEX"),
                        swap("HKEYS", "HVALS"),
                        swap("ZCARD", "SCARD"),
                        swap("XTRIM", "XDEL"),
                        swap("GETDEL", "PERSIST"))
                .flatMap(arguments -> arguments)
                .toArray(String[]::new));
    }

    @AfterAll
    static void stopFaulty() {
        faulty.close();
    }

    @BeforeEach
    void emptyFaulty() throws IOException {
        ask(faulty, "FLUSHALL", "FUNCTION FLUSH");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            redis.call('set', 'a', 1, 'ex', 99) return {redis.call('incrby', 'a', 5), redis.call('pttl', 'a')} | value
            return {redis.call('incrby', 'a', 5), math.random(1e9)}                                       | value
            local now = redis.call('time') return {now[2], redis.call('incrby', 'a', 5)}                  | value
            return {redis.call('publish', 'c', 1), redis.call('incrby', 'a', 5)}                          | value
            redis.call('xadd', 's', '*', 'f', 'v') return 10 + redis.call('incrby', 'a', 5)               | value
            redis.call('setex', 'a', 90000, 1) return redis.call('pttl', 'a')                             | value
            redis.call('hset', 'h', 'a', 1, 'b', 2) return redis.call('hkeys', 'h')                       | value
            redis.call('sadd', 'a', 1) redis.call('hgetall', 'h') return redis.call('scard', 'a')         | error-vs-success
            redis.call('sadd', 'a', 1) redis.call('xadd', 's', '*', 'f', 1) redis.call('scard', 'a')      | error-vs-success
            redis.call('sadd', 'a', 1) return {redis.call('time'), math.random(), redis.call('scard', 'a')} | error-vs-success
            redis.call('set', 'a', 'v') return {redis.call('time')[2], redis.call('getdel', 'a')}         | type
            local t = {math.random(1e9)} if redis.call('incrby', 'a', 1) > 0 then t[2] = 1 end return t   | length
            """)
    void aWrongReplyIsReportedAtOnce(String source, String kind) throws Exception {
        try (Rig rig = new Rig(primary, faulty)) {
            rig.client().call(eval(source, "0"));

            assertThat(rig.mismatches()).containsExactly("EVAL " + kind + " x1");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "redis.call('incrby', KEYS[1], 5) redis.call('pexpire', KEYS[1], 90000)",
                "redis.call('lpush', KEYS[1] .. ':built', 1, 2)",
                "redis.call('setex', KEYS[1], 90000, 1)",
                "redis.call('set', KEYS[1], 1) redis.call('expire', KEYS[1], 900)",
                "redis.call('xadd', KEYS[1], 'maxlen', '~', 9, '*', 'n', #redis.call('hkeys', 'h')[1])",
                "redis.call('xadd', 'events', '*', 'f', 1) redis.call('incrby', KEYS[1], 5)",
                "redis.call('set', 'stamp', redis.call('time')[2]) redis.call('incrby', KEYS[1], 5)",
                "redis.call('incrby', KEYS[1], 5) redis.call('publish', 'news', 1)",
                "if redis.call('hkeys', 'h')[1]:len() == 1 then redis.call('incr', KEYS[1]) end",
            })
    void whatAScriptStoredIsCompared(String source) throws Exception {
        try (Rig rig = new Rig(primary, faulty)) {
            RespConnection client = rig.client();
            run(client, "HSET h f value");
            for (int i = 0; i < 12; i++) {
                client.call(eval(source, "1", "k" + i));
            }

            Rig.await("it is reported", () -> !rig.mismatches().isEmpty());
            assertThat(rig.mismatches()).allMatch(group -> group.startsWith("(STORED DATA)"));
        }
    }

    /** The stream is too long to be copied, so it is in doubt throughout. The shadow's may be of another type. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            PING         | redis.call('xadd', KEYS[1], '*', 'f', redis.call('hkeys', 'h')[1]) | (STORED DATA)
            XADD events * f 1 | redis.call('xtrim', KEYS[1], 'maxlen', '~', 9000)                  | EVAL error-vs-success
            PING         | redis.call('xadd', KEYS[1], '*', 'f', 1)                           | ""
            SET events 1 | redis.call('xadd', KEYS[1], '*', 'f', 1)                           | ""
            """)
    void aScriptsWritesToALongStreamAreCompared(String onShadow, String source, String mismatch) throws Exception {
        Rig.ask(primary, "XADD events * f " + "x".repeat(2 << 20), "XADD events MAXLEN 2 * f 1");
        Rig.ask(faulty, onShadow);
        try (Rig rig = new Rig(primary, faulty)) {
            RespConnection client = rig.client();
            run(client, "DEL h", "HSET h f value");
            for (int i = 0; i < 20; i++) {
                client.call(eval(source, "1", "events"));
                rig.settled();
            }

            Rig.await("it is reported", () -> {
                client.call(eval(source, "1", "events"));
                return rig.mismatches().isEmpty() == mismatch.isEmpty();
            });
            assertThat(rig.mismatches()).allMatch(group -> group.startsWith(mismatch));
        }
    }

    /** The entries are all alike, so only their count shows that the shadow adds each one twice. */
    @ParameterizedTest
    @ValueSource(strings = {"PING", "XADD events * old 1"})
    void anEntryTooManyIsReportedWhateverTheStreamHeldBefore(String onPrimary) throws Exception {
        byte[][] append = eval("redis.call('xadd', KEYS[1], 'maxlen', '~', 9, '*', 'f', 1)", "1", "events");
        Rig.ask(primary, onPrimary);
        try (Rig rig = new Rig(primary, faulty)) {
            RespConnection client = rig.client();
            for (int i = 0; i < 8; i++) {
                client.call(append);
                rig.settled();
            }
            assertThat(rig.mismatches()).isEmpty();

            Rig.await("it is reported", () -> {
                Rig.ask(faulty, "XADD events * f 1");
                client.call(append);
                return !rig.mismatches().isEmpty();
            });
            assertThat(rig.firstMismatch().detail()).startsWith("entries-added is off by +");
        }
    }

    @Test
    void aFaultIsFoundByDigestInATransactionAndInAFunction() throws Exception {
        try (Rig rig = new Rig(primary, faulty)) {
            RespConnection client = rig.client();
            String digest = Fields.text(client.call("SCRIPT", "LOAD", RATE_LIMITER));
            client.call(
                    "FUNCTION",
                    "LOAD",
                    "#!lua name=lib\nredis.register_function('limit', function(KEYS, ARGV) " + RATE_LIMITER + " end)");
            run(client, "EVALSHA " + digest + " 1 a 5 600", "FCALL limit 1 b 5 600");
            run(client, "MULTI", "EVALSHA " + digest + " 1 c 5 600", "EXEC");

            assertThat(rig.settled().counts().mismatched()).isEqualTo(3);
        }
    }

    @Test
    void aCallThatThrowsOnTheShadowIsReportedAfterALateStart() throws Exception {
        ask(primary, "SET k 1");
        try (Rig rig = new Rig(primary, faulty)) {
            RespConnection client = rig.client();
            run(client, "SADD s 1");
            Rig.await("it is reported", () -> {
                client.call(eval("redis.call('scard', KEYS[1]) return redis.call('pttl', KEYS[1])", "1", "s"));
                return !rig.mismatches().isEmpty();
            });

            assertThat(rig.mismatches()).containsExactly("EVAL error-vs-success x1");
            assertThat(Fields.text(rig.firstMismatch().shadow())).doesNotContain("understudy");
        }
    }
}
