package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Proxies that share their primary and their shadow. A write made directly on a server stands for another proxy's. */
class SharedShadowTest extends Pair {
    private static final ProxyConfig SHARED =
            Rig.with(Rig.settings(KeySample.ALL, 20_000, 1 << 20, Rig.PATIENCE, true));

    @Test
    void twoProxiesOnHotKeysRaiseNoAlarm() throws Exception {
        try (Rig one = new Rig(SHARED, primary, shadow);
                Rig other = new Rig(SHARED, primary, shadow)) {
            Rig.await("the proxies have raced", () -> {
                load(new Workload(4, 30, true), one, other);
                return one.count(Reason.UNCONFIRMED) + other.count(Reason.UNCONFIRMED) > 0;
            });

            for (Rig rig : List.of(one, other)) {
                assertThat(rig.mismatches()).isEmpty();
                assertThat(rig.proxy.compareDatasets().samples()).isEmpty();
            }
            assertThat(Fields.elements(ask(shadow, "KEYS *understudy*"))).isEmpty();
        }
    }

    /** The data differs for good in each of these, so reading it again would only repeat the false alarm. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            RPUSH k a           | RPUSH k b       | LRANGE k 0 -1
            SET k a             | SET k b         | GET k
            INCR k              | DEL k           | INCR k
            SET k a EX 1000     | PERSIST k       | TTL k
            SADD k a            | SREM k a        | SPOP k
            SET k 1             | SET k x         | MULTI; PING; INCR k; EXEC
            SET k a             | APPEND k b      | EVAL "return redis.call('get', KEYS[1])" 1 k
            SET k a             | DEL k           | DBSIZE
            """)
    void writesInAnotherOrderAreNoAlarm(String ours, String theirs, String revealing) throws Exception {
        try (Rig rig = new Rig(SHARED, primary, shadow)) {
            RespConnection client = rig.client();
            ask(primary, theirs);
            run(client, ours);
            rig.settled();
            ask(shadow, theirs);

            run(client, revealing.split("; "));

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.UNCONFIRMED)).isPositive();
        }
    }

    /** The shadow runs the second command whenever it is sent the first. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INCR     | DECR     | INCR k                                            | INCR value
            LPUSH    | RPUSH    | RPUSH k a; LPUSH k b; LRANGE k 0 -1; LINDEX k 0   | LRANGE value
            EXPIRE   | PEXPIRE  | SET k v; EXPIRE k 900000; TTL k                   | TTL value
            HINCRBY  | HSET     | HSET k f 1; MULTI; PING; HINCRBY k f 1; EXEC      | HINCRBY value
            BLPOP    | BRPOP    | RPUSH k a b; BLPOP k 0                            | BLPOP value
            SMEMBERS | SCARD    | SADD k a; SMEMBERS k                              | SMEMBERS type
            STRLEN   | NOTHING  | STRLEN k                                          | STRLEN unsupported
            MSET     | MSETNX   | MSET k v                                          | MSET type
            EVAL     | EVAL_RO  | EVAL "return redis.call('incr', KEYS[1])" 1 k     | EVAL error-vs-success
            """)
    void aFaultIsReportedOnce(String sent, String ran, String script, String finding) throws Exception {
        try (Impostor faulty = mistaking(sent, ran);
                Rig rig = new Rig(SHARED, primary, faulty.target())) {
            run(rig.client(), script.split("; "));

            assertThat(rig.mismatches()).as("%s", rig.settled().reasons()).containsExactly(finding + " x1");
        }
    }

    @Test
    void aWrongReplyOnAKeyThatAnotherProxyWroteComesWithThatKey() throws Exception {
        try (Impostor faulty = mistaking("ZRANGE", "ZREVRANGE");
                Rig writer = new Rig(SHARED, primary, faulty.target());
                Rig reader = new Rig(SHARED, primary, faulty.target())) {
            run(writer.client(), "SELECT 3", "ZADD k 1 a 2 b");
            writer.settled();

            run(reader.client(Protocol.RESP3), "SELECT 3", "ZRANGE k 0 0");

            assertThat(reader.mismatches()).containsExactly("ZRANGE value x1");
            assertThat(reader.firstMismatch().history())
                    .containsExactly(Rig.command("DEL k"), Rig.command("ZADD k 1 a 2 b"));
        }
    }

    @Test
    void aFaultOnKeysThatBothProxiesWriteIsTheOnlyFinding() throws Exception {
        try (Impostor faulty = mistaking("LPOP", "RPOP");
                Rig one = new Rig(SHARED, primary, faulty.target());
                Rig other = new Rig(SHARED, primary, faulty.target())) {
            ask(primary, "RPUSH list:0 " + "a b c ".repeat(20), "RPUSH list:1 " + "a b c ".repeat(20));
            Rig.await("the fault is found", () -> {
                load(new Workload(2, 10, false), one, other);
                return !one.mismatches().isEmpty() || !other.mismatches().isEmpty();
            });

            assertThat(Stream.concat(one.mismatches().stream(), other.mismatches().stream()))
                    .allMatch(finding -> finding.startsWith("LPOP value") || finding.startsWith("LRANGE value"));
        }
    }

    @Test
    void comparingTheDatasetsTellsAWrongWriteFromARace() throws Exception {
        try (Impostor faulty = mistaking("LPUSH", "RPUSH");
                Rig rig = new Rig(SHARED, primary, faulty.target())) {
            run(rig.client(), "LPUSH wrong a b", "SET raced a", "SET same a");
            rig.settled();
            ask(shadow, "SET raced b");

            DatasetReport report = rig.proxy.compareDatasets();

            assertThat(report.samples())
                    .extracting(key -> Ascii.text(key.key()))
                    .containsExactly("wrong");
            assertThat(report.inconclusive()).isEqualTo(1);
            assertThat(report.matched()).isEqualTo(1);
        }
    }

    @Test
    void aFlushDuringTheSecondTryIsNoAlarm() throws Exception {
        try (Impostor flushed = new Impostor(shadow);
                Rig rig = new Rig(SHARED, primary, flushed.target())) {
            flushed.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "get")) {
                    real.call("FLUSHALL");
                }
                return null;
            };

            run(rig.client(), "SET k v", "GET k");

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.UNCONFIRMED)).isEqualTo(1);
        }
    }

    @Test
    void thePrimaryIsNotWrittenToAgain() throws Exception {
        try (Impostor faulty = mistaking("INCR", "DECR");
                Rig rig = new Rig(SHARED, primary, faulty.target())) {
            ask(primary, "SET k 10");

            run(rig.client(), "INCR k");

            assertThat(rig.count(Reason.UNCONFIRMED)).isEqualTo(1);
            assertThat(ask(primary, "MGET k")).isEqualTo(new Reply.Array(List.of(Reply.bulk("11"))));
            assertThat(info(primary, "cmdstat_incr")).startsWith("calls=1,");
            assertThat(info(primary, "cmdstat_set")).startsWith("calls=1,");
        }
    }

    private static Impostor mistaking(String sent, String ran) throws IOException {
        Impostor impostor = new Impostor(shadow);
        impostor.conduct = (command, real) -> {
            if (Ascii.text(command[0]).equals(sent)) {
                command[0] = Ascii.bytes(ran);
            }
            return null;
        };
        return impostor;
    }

    private static void load(Workload workload, Rig one, Rig other) throws Exception {
        FutureTask<Long> second = new FutureTask<>(() -> workload.run(other.proxy.port()));
        new Thread(second).start();
        workload.run(one.proxy.port());
        second.get();
    }

    @Test
    void aFlushIsNeverRunAgainToConfirmADifference() throws Exception {
        try (Impostor faulty = mistaking("INCR", "DECR");
                Rig rig = new Rig(SHARED, primary, faulty.target())) {
            run(rig.client(), "MULTI", "FLUSHDB", "INCR k", "EXEC");
            rig.settled();

            assertThat(info(shadow, "cmdstat_flushdb")).startsWith("calls=1,");
        }
    }
}
