package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever the shadow, the primary or another client does, a client gets what the primary would give it. */
class NoHarmTest extends Pair {
    private static final int BURST = 200;

    private long counter;

    @Test
    void aSlowShadowOverflowsTheQueueAndThenCatchesUp() throws Exception {
        CountDownLatch thaw = new CountDownLatch(1);
        ProxyConfig smallQueue =
                new ProxyConfig(Rig.CONFIG.address(), null, 20_000, Rig.CONFIG.orderWait(), Rig.SHADOW);
        try (Impostor slow = new Impostor(shadow);
                Rig rig = new Rig(smallQueue, primary, slow.target())) {
            slow.conduct = frozenUntil(thaw);
            RespConnection client = rig.client();
            countOn(client);
            assertThat(rig.gauge(Gauge.QUEUE_BYTES)).isLessThanOrEqualTo(20_000);
            thaw.countDown();

            assertThat(rig.count(Reason.QUEUE_FULL)).isPositive();
            assertRecovers(rig, client);
        }
    }

    @Test
    void aFrozenShadowIsGivenUpOnAndRejoined() throws Exception {
        CountDownLatch thaw = new CountDownLatch(1);
        try (Impostor frozen = new Impostor(shadow);
                Rig rig = new Rig(
                        Rig.with(Rig.settings(KeySample.ALL, 1000, 1024, Duration.ofMillis(700), false)),
                        primary,
                        frozen.target())) {
            frozen.conduct = (command, real) -> {
                frozenUntil(thaw).answer(command, real);
                throw new IOException("the connection was reset meanwhile");
            };
            RespConnection client = rig.client();
            countOn(client);
            assertThat(rig.count(Reason.SHADOW_DOWN)).isEqualTo(BURST);
            frozen.conduct = (command, real) -> null;
            thaw.countDown();

            assertRecovers(rig, client);
        }
    }

    @Test
    void aShadowThatDiesAndComesBackEmptyRaisesNoAlarm() throws Exception {
        String script = "\"return redis.call('get', KEYS[1])\"";
        BundledRedis mortal = BundledRedis.start();
        try (mortal;
                Rig rig = new Rig(primary, mortal)) {
            RespConnection client = rig.client();
            String call = "EVALSHA " + Fields.text(run(client, "SCRIPT LOAD " + script)) + " 1 n";
            rig.awaitMatch(client, call);
            mortal.close();
            countOn(client);
            assertThat(rig.count(Reason.SHADOW_DOWN)).isEqualTo(BURST);

            try (Target reborn = BundledRedis.startOn(mortal.endpoint().port())) {
                assertRecovers(rig, client);
                rig.awaitMatch(client, call);
                assertThat(ask(reborn, "GET n")).isEqualTo(ask(primary, "GET n"));
                assertThat(rig.notices)
                        .anyMatch(line -> line.startsWith("Lost the shadow"))
                        .anyMatch(line -> line.startsWith("The shadow is back"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"\u0000ÿ?\r\n", "$3\r\ntoo long\r\n", ":x\r\n", ":7\r\n:7\r\n", ""})
    void garbageFromTheShadowIsOneMismatchAtMost(String garbage) throws Exception {
        AtomicBoolean sent = new AtomicBoolean();
        try (Impostor raving = new Impostor(shadow);
                Rig rig = new Rig(primary, raving.target())) {
            raving.conduct = (command, real) ->
                    Arguments.is(command, 0, "incr") && !sent.getAndSet(true) ? Ascii.bytes(garbage) : null;
            RespConnection client = rig.client();
            countOn(client);
            rig.awaitMatch(client, "GET n");

            assertThat(rig.settled().counts().mismatched()).isBetween(garbage.isEmpty() ? 0L : 1L, 1L);
            assertSameData();
        }
    }

    @Test
    void aShadowWithFewerDatabasesIsOneFindingAndGetsNoStrayWrites() throws Exception {
        try (Target narrow = BundledRedis.start("--databases", "2");
                Rig rig = new Rig(primary, narrow)) {
            run(rig.client(), "SELECT 5", "SET k v", "GET k", "SELECT 1", "GET k");

            assertThat(rig.mismatches()).containsExactly("SELECT error-vs-success x1");
            assertThat(rig.count(Reason.UNSUPPORTED_SESSION)).isEqualTo(3);
            assertThat(info(narrow, "db0")).isEmpty();
        }
    }

    @Test
    void aClientThatDoesNotReadHoldsUpNobodyAndLosesNothing() throws Exception {
        ProxyConfig config =
                new ProxyConfig(Rig.CONFIG.address(), null, Rig.CONFIG.queueBytes(), Duration.ofMinutes(1), Rig.SHADOW);
        try (Rig rig = new Rig(config, primary, shadow)) {
            RespConnection idler = rig.client();
            run(idler, "SETRANGE large 200000 x");
            awaitLane(idler);
            for (int i = 0; i < 300; i++) {
                idler.send(Rig.command("GET large"));
            }
            idler.flush();
            await(
                    "the primary holds the replies",
                    () -> Fields.text(ask(primary, "CLIENT LIST")).matches("(?s).* omem=\\d{8}.*"));

            RespConnection other = rig.client();
            assertThat(run(other, "SETRANGE large 0 y")).isEqualTo(Reply.integer(200_001));
            countOn(other);
            for (int i = 0; i < 300; i++) {
                assertThat(((Reply.Bulk) idler.read()).bytes()).hasSize(200_001);
            }
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void whenThePrimaryFailsClientsSeeItAndNothingIsSentAgain() throws Exception {
        BundledRedis mortal = BundledRedis.start();
        try (mortal;
                Rig rig = new Rig(mortal, shadow)) {
            RespConnection client = rig.client();
            run(client, "SET old 1");
            ask(mortal, "CLIENT PAUSE 60000 WRITE");
            client.send(Rig.command("INCR n"));
            client.flush();
            await(
                    "the write has been sent",
                    () -> info(mortal, "blocked_clients").equals("1"));
            mortal.close();

            assertThatThrownBy(client::read).isInstanceOf(IOException.class).hasMessageContaining("closed");
            assertThat(rig.client().read()).isEqualTo(new Reply.Err("ERR the proxy cannot reach the primary"));
            assertThat(rig.count(Reason.PRIMARY_DOWN)).isEqualTo(1);
            try (Target reborn = BundledRedis.startOn(mortal.endpoint().port())) {
                assertThat(run(rig.client(), "GET old", "GET n")).isEqualTo(Reply.Nil.BULK);
                assertThat(rig.mismatches()).isEmpty();
                assertThat(info(reborn, "cmdstat_incr")).isEmpty();
            }
        }
    }

    @Test
    void theProxyWritesNothingToThePrimary() throws Exception {
        ask(primary, "MSET a 1 b 2");
        try (Rig rig = new Rig(primary, shadow)) {
            long changes = Long.parseLong(info(primary, "rdb_changes_since_last_save"));
            RespConnection client = rig.client();
            rig.awaitMatch(client, "MGET a b");
            run(client, "INCR a");
            rig.proxy.compareDatasets();

            assertThat(info(primary, "rdb_changes_since_last_save")).isEqualTo(Long.toString(changes + 1));
        }
    }

    @Test
    void administrativeCommandsAreNotMirrored() throws Exception {
        try (Target doomed = BundledRedis.start();
                Rig rig = new Rig(doomed, shadow)) {
            RespConnection client = rig.client();
            run(
                    client,
                    "CONFIG SET maxmemory 1gb",
                    "REPLICAOF NO ONE",
                    "MIGRATE 127.0.0.1 " + doomed.endpoint().port() + " none 0 1");
            run(client, "ACL SETUSER u", "MULTI", "CONFIG SET maxmemory 2gb", "EXEC");
            assertThatThrownBy(() -> run(client, "SHUTDOWN NOSAVE")).isInstanceOf(IOException.class);

            assertThat(rig.count(Reason.ADMINISTRATIVE)).isEqualTo(8);
            assertThat(Fields.text(ask(shadow, "INFO commandstats")))
                    .doesNotContain("config|set", "replicaof", "migrate", "acl", "shutdown");
        }
    }

    @Test
    void refusesOneServerInBothSeats() {
        Target alias = TargetSpec.parse(
                        "redis://localhost:" + primary.endpoint().port())
                .start();

        assertThatThrownBy(() -> new Rig(primary, alias))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("same server");
    }

    @Test
    void closingAnswersAndJudgesWhatWasTaken() throws Exception {
        Rig rig = new Rig(primary, shadow);
        RespConnection client = rig.client();
        client.send(Rig.command("DEBUG SLEEP 0.2"));
        client.send(Rig.command("INCR n"));
        client.flush();
        await("the proxy has taken them", () -> rig.findings.summary().commands() > 0);

        rig.proxy.close();

        assertThat(List.of(client.read(), client.read())).containsExactly(Reply.OK, Reply.integer(1));
        assertThat(rig.findings.summary().counts().matched()).isEqualTo(1);
        rig.close();
    }

    private void countOn(RespConnection client) throws IOException {
        for (Reply reply : pipeline(client, Collections.nCopies(BURST, "INCR n"))) {
            assertThat(reply).isEqualTo(Reply.integer(++counter));
        }
    }

    private void assertRecovers(Rig rig, RespConnection client) throws Exception {
        rig.awaitMatch(client, "GET n");
        countOn(client);
        assertThat(rig.mismatches()).isEmpty();
    }

    private static Impostor.Conduct frozenUntil(CountDownLatch thaw) {
        return (command, real) -> {
            thaw.await();
            return null;
        };
    }
}
