package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With real Redis on both sides, nothing is a mismatch. */
class AgreementTest extends Pair {
    private static final String LIBRARY =
            "FUNCTION LOAD \"#!lua name=lib\\nredis.register_function('bump', function(keys) return redis.call('incr', keys[1]) end)\"";

    @Test
    void clientsOnHotKeysMatch() throws Exception {
        assertAgreesUnder(new Workload(8, 40, false), 0.99);
    }

    @Test
    void transactionsBlockingPopsScriptsAndShortExpiriesMostlyMatch() throws Exception {
        assertAgreesUnder(new Workload(8, 30, true), 0.9);
    }

    @Test
    void withoutWaitingForOrderHotKeysRaiseNoAlarm() throws Exception {
        ProxyConfig racing = new ProxyConfig(Rig.CONFIG.address(), null, 32 << 20, Duration.ZERO, Rig.SHADOW);
        try (Rig rig = new Rig(racing, primary, shadow)) {
            new Workload(8, 30, true).run(rig.proxy.port());

            assertThat(rig.mismatches()).isEmpty();
            assertSameData();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET a 1; SELECT 3; SET a 2; SWAPDB 0 3; GET a; MOVE a 5; SELECT 5; GET a; COPY a b DB 0; FLUSHDB; DBSIZE",
                "MULTI; SET a 1; SELECT 2; INCR a; SELECT 99; EXEC; GET a; SELECT 0; GET a",
                "MULTI; SET a; GET a; EXEC; MULTI; MULTI; WATCH a; INCR a; EXEC; MULTI; INCR a; DISCARD; EXEC; DISCARD",
                "SADD s a b c d e f; MULTI; SPOP s 2; SMEMBERS s; XADD x * f v; BLPOP l 0; XRANGE x - +; EXEC; SPOP no",
                "RPUSH l a b c d; BLPOP no l 0; BLMOVE l m LEFT LEFT 0; BLMPOP 0 1 l LEFT; BRPOPLPUSH no m 0.01; BLPOP l x",
                "ZADD z 1 a; BZPOPMIN z 0; BZPOPMIN z 0.01; HELLO 3; BLPOP no 0.01; BLMOVE no m LEFT LEFT 0.01; HELLO 2",
                "XADD x * f v; XGROUP CREATE x g 0; XREADGROUP GROUP g c BLOCK 0 STREAMS x >; XPENDING x g - + 9",
                "RPUSH l 1 2; MSET w1 9 w2 3; SORT l BY w* GET w* STORE out; LRANGE out 0 -1; KEYS *; RANDOMKEY",
                "PUBLISH c m; TIME; INFO; CLIENT ID; CLIENT SETNAME me; CONFIG GET port; COMMAND COUNT; NOSUCH a; GET",
            })
    void everyCommandMatchesAloneAndInAPipeline(String script) throws Exception {
        List<String> lines = List.of(script.split("; "));
        try (Rig rig = new Rig(primary, shadow)) {
            run(rig.client(), lines.toArray(String[]::new));
            run(rig.client(), "FLUSHALL");
            pipeline(rig.client(), lines);

            assertThat(rig.mismatches()).isEmpty();
            // Only what was queued in a transaction that never ran has nothing to compare.
            assertThat(rig.settled().reasons())
                    .isEqualTo(script.contains("DISCARD") ? Map.of(Reason.ABANDONED, 4L) : Map.of());
            assertSameData();
        }
    }

    @Test
    void keysBecomeConclusiveAsTheyAreCopied() throws Exception {
        List<String> reads = List.of(
                "GET s", "LRANGE l 0 -1", "HGETALL h", "SMEMBERS t", "ZSCORE z a", "XLEN x", "TTL e", "GET stale");
        ask(
                primary,
                "SET s v",
                "RPUSH l a b",
                "HSET h f v",
                "SADD t a",
                "ZADD z 1.5 a",
                "XADD x * f v",
                "SET e v EX 999");
        ask(shadow, "SET stale v", "SET l wrong");
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            pipeline(client, reads);
            assertThat(rig.count(Reason.SUSPECT_KEY)).isEqualTo(reads.size());

            for (String read : reads) {
                rig.awaitMatch(client, read);
            }
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isEqualTo(reads.size());
            assertSameData();
        }
    }

    @Test
    void hotKeysAreCopiedWhileTheyAreWritten() throws Exception {
        new Workload(2, 10, false).run(primary.endpoint().port());
        try (Rig rig = new Rig(primary, shadow)) {
            new Workload(8, 30, true).run(rig.proxy.port());

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isPositive();
            assertSameData();
        }
    }

    @Test
    void withCopyingOffOnlyAnOverwriteClearsAKey() throws Exception {
        ask(primary, "SET a 1", "SET b 1");
        try (Rig rig = new Rig(Rig.with(Rig.settings(KeySample.ALL, 0, 1024, Rig.PATIENCE, false)), primary, shadow)) {
            run(rig.client(), "GET a", "SET b 2", "GET b", "RENAME a b", "GET b");

            assertThat(rig.count(Reason.SUSPECT_KEY)).isEqualTo(3);
            assertThat(rig.settled().counts().matched()).isEqualTo(2);
            assertThat(info(primary, "cmdstat_type")).isEmpty();
        }
    }

    @Test
    void aKeyAboveTheCapIsNotRead() throws Exception {
        ask(primary, "SETRANGE large 5000 x", "SET small v");
        try (Rig rig =
                new Rig(Rig.with(Rig.settings(KeySample.ALL, 1000, 1024, Rig.PATIENCE, false)), primary, shadow)) {
            RespConnection client = rig.client();
            run(client, "STRLEN large");
            rig.awaitMatch(client, "STRLEN small");

            assertThat(ask(shadow, "KEYS *")).isEqualTo(Reply.array(Reply.bulk("small")));
            assertThat(info(primary, "cmdstat_getrange")).startsWith("calls=1,");
        }
    }

    @Test
    void copyingTakesHotKeysFirst() throws Exception {
        ask(primary, "DEBUG POPULATE 500");

        try (Rig rig = new Rig(Rig.with(Rig.settings(KeySample.ALL, 20, 1024, Rig.PATIENCE, false)), primary, shadow)) {
            pipeline(
                    rig.client(),
                    IntStream.range(0, 500).mapToObj(i -> "GET key:" + i).toList());
            rig.awaitMatch(rig.client(), "GET key:499");

            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isLessThan(499);
        }
    }

    @Test
    void scriptsThatVaryOrHideTheirKeysRaiseNoAlarm() throws Exception {
        String unseen = Fields.text(ask(primary, "SCRIPT LOAD \"return redis.call('incr', KEYS[1])\""));
        try (Rig rig = new Rig(primary, shadow)) {
            run(
                    rig.client(),
                    "ACL SETUSER noset on nopass ~* +@all -set",
                    "AUTH noset x",
                    "EVAL \"return redis.acl_check_cmd('set', 'k', 1)\" 0");
            run(
                    rig.client(),
                    "EVAL \"redis.call('set', KEYS[1], redis.call('time')[2]); return 1\" 1 a",
                    "GET a",
                    "EVAL \"local rcall = redis.call rcall('set', KEYS[1], rcall('time')[2]) return 1\" 1 aliased",
                    "GET aliased",
                    "EVALSHA " + unseen + " 1 b",
                    "GET b",
                    "SCRIPT EXISTS " + unseen,
                    "EVAL \"redis.call('set', 'c' .. 1, redis.call('time')[2]); return 1\" 0",
                    "GET c1");

            assertThat(rig.mismatches()).isEmpty();
            assertSameData();
        }
    }

    @Test
    void librariesFromBeforeAreCopied() throws Exception {
        ask(primary, LIBRARY);
        try (Rig rig = new Rig(primary, shadow)) {
            rig.awaitMatch(rig.client(), "FCALL bump 1 n");

            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void librariesThatAreReplacedInARaceRaiseNoAlarm() throws Exception {
        ProxyConfig racing = new ProxyConfig(Rig.CONFIG.address(), null, 32 << 20, Duration.ZERO, Rig.SHADOW);
        try (Rig rig = new Rig(racing, primary, shadow)) {
            List<RespConnection> clients = List.of(rig.client(), rig.client(), rig.client());
            for (int round = 0; round < 50; round++) {
                for (int i = 0; i < clients.size(); i++) {
                    clients.get(i)
                            .send(Rig.command(
                                    "FUNCTION LOAD REPLACE \"#!lua name=lib\\nredis.register_function('who', function() return "
                                            + i + " end)\""));
                    clients.get(i).flush();
                }
                for (RespConnection client : clients) {
                    assertThat(client.read()).isEqualTo(Reply.bulk("lib"));
                }
                run(clients.get(0), "FCALL who 0");
            }

            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aPopThatWaitedIsReplayedAfterThePushThatWokeIt() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection consumer = rig.client();
            consumer.send(Rig.command("BLPOP q 0"));
            consumer.flush();
            awaitBlocked(1);
            run(rig.client(), "RPUSH q a b");

            assertThat(consumer.read()).isEqualTo(Reply.array(Reply.bulk("q"), Reply.bulk("a")));
            assertThat(rig.settled().counts().matched()).isEqualTo(2);
            assertSameData();
        }
    }

    @Test
    void aKeyThatExpiresBetweenTheTwoRunsIsInconclusive() throws Exception {
        CountDownLatch expired = new CountDownLatch(1);
        try (Impostor late = new Impostor(shadow);
                Rig rig = new Rig(primary, late.target())) {
            late.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "set")) {
                    expired.await();
                }
                return Arguments.is(command, 0, "get") ? Impostor.bytes(Reply.bulk("v")) : null;
            };
            RespConnection client = rig.client();
            run(client, "SET k v PX 50");
            await("the key expires", () -> ask(primary, "GET k").equals(Reply.Nil.BULK));
            run(client, "GET k");
            expired.countDown();

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.NEAR_EXPIRY)).isEqualTo(1);
        }
    }

    @Test
    void keysThatThePrimaryEvictsAreInconclusive() throws Exception {
        try (Target small = BundledRedis.start("--maxmemory", "2mb", "--maxmemory-policy", "allkeys-random");
                Rig rig = new Rig(small, shadow)) {
            RespConnection client = rig.client();
            for (int i = 0; i < 100; i++) {
                run(client, "SETRANGE k" + i + " 30000 x");
            }
            pipeline(
                    client,
                    IntStream.range(0, 100).mapToObj(i -> "STRLEN k" + i).toList());

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.EVICTION)).isPositive();
        }
    }

    @Test
    void aSampleMirrorsTheSameKeysEveryTime() throws Exception {
        List<String> lines = IntStream.range(0, 600)
                .mapToObj(i -> "INCR {" + i % 200 + "}" + i % 3)
                .toList();
        try (Rig rig =
                new Rig(Rig.with(Rig.settings(new KeySample(0.25), 100, 1024, Rig.PATIENCE, false)), primary, shadow)) {
            pipeline(rig.client(), lines);
            pipeline(rig.client(), lines);
            run(rig.client(), "DBSIZE");
            assertThat(rig.mismatches()).isEmpty();

            long mirrored = Fields.integer(ask(shadow, "DBSIZE"), 0);
            assertThat(mirrored).isBetween(90L, 210L).matches(keys -> keys % 3 == 0, "whole hash tags");
            assertThat(rig.settled().counts().matched()).isEqualTo(2 * mirrored);
            assertThat(rig.count(Reason.NOT_SAMPLED)).isEqualTo(1200 - 2 * mirrored);
            assertThat(rig.proxy.compareDatasets()).isEqualTo(new DatasetReport(mirrored, 0, 0, List.of()));
        }
    }

    @Test
    void comparingTheDatasetsUnderTrafficFindsNothing() throws Exception {
        ExecutorService thread = Executors.newSingleThreadExecutor();
        try (Rig rig = new Rig(primary, shadow)) {
            var traffic = thread.submit(() -> new Workload(4, 60, true).run(rig.proxy.port()));
            long matched = 0;
            do {
                DatasetReport report = rig.proxy.compareDatasets();
                assertThat(report.samples()).isEmpty();
                matched += report.matched();
            } while (!traffic.isDone() || matched == 0);

            assertThat(traffic.get()).isEqualTo(rig.settled().commands());
        } finally {
            thread.shutdown();
        }
    }

    private static void assertAgreesUnder(Workload workload, double leastMatched) throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            long sent = workload.run(rig.proxy.port());

            Summary summary = rig.settled();
            assertThat(rig.mismatches()).isEmpty();
            assertThat(summary.counts().total()).isEqualTo(sent);
            assertThat((double) summary.counts().matched() / sent)
                    .as("%s", summary.reasons())
                    .isGreaterThanOrEqualTo(leastMatched);
            assertSameData();
        }
    }
}
