package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data on the shadow that the proxy did not write is verified, and never destroyed unasked. */
class ShadowDataTest extends Pair {
    private static final String LIBRARY =
            "FUNCTION LOAD \"#!lua name=%s\\nredis.register_function('%1$s', function() return %d end)\"";

    @Test
    void withTheFlagsSwappedReadsAndEmptyPopsDestroyNothing() throws Exception {
        ask(primary, "SET both test");
        ask(shadow, "SET both real", "SET s real", "RPUSH jobs a b", "SADD t a", "ZADD z 1 a", "SET once code");
        String digest = Fields.text(ask(shadow, "DEBUG DIGEST"));
        try (Rig rig = new Rig(Rig.keeping(false), primary, shadow)) {
            run(
                    rig.client(),
                    "GET both",
                    "GET s",
                    "BLPOP jobs 0.01",
                    "LPOP jobs",
                    "SPOP t",
                    "ZPOPMIN z",
                    "GETDEL once");

            await("all are compared", () -> rig.findings.initialData().differed() == 6);
            assertThat(rig.count(Reason.SUSPECT_KEY)).isEqualTo(7);
            assertThat(rig.notices).anyMatch(line -> line.contains("--overwrite-shadow"));
        }
        assertThat(Fields.text(ask(shadow, "DEBUG DIGEST"))).isEqualTo(digest);
    }

    @Test
    void aKeyThatIsAbsentIsCopiedUnlessSomeoneMakesItFirst() throws Exception {
        ask(primary, "RPUSH free a", "PEXPIRE free 900000", "RPUSH taken a");
        ask(shadow, "SET other real");
        AtomicInteger drafts = new AtomicInteger();
        try (Impostor watched = new Impostor(shadow);
                Rig rig = new Rig(Rig.keeping(false), primary, watched.target())) {
            watched.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "renamenx") && Arguments.is(command, 2, "taken")) {
                    run(real, "SET taken real");
                    drafts.incrementAndGet();
                }
                return null;
            };
            RespConnection client = rig.client();
            run(client, "LLEN taken");
            await("the copy is tried", () -> drafts.get() > 0);
            rig.awaitMatch(client, "PTTL free");

            assertThat(ask(shadow, "GET taken")).isEqualTo(Reply.bulk("real"));
            assertThat(Fields.words(ask(shadow, "KEYS *"))).containsExactlyInAnyOrder("other", "free", "taken");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aLibraryIsNeitherFlushedNorReplaced(int shadowsAnswer) throws Exception {
        ask(primary, LIBRARY.formatted("both", 1), LIBRARY.formatted("new", 1));
        ask(shadow, LIBRARY.formatted("both", shadowsAnswer));
        try (Rig rig = new Rig(Rig.keeping(false), primary, shadow)) {
            RespConnection client = rig.client();
            run(client, "FCALL both 0");
            await("what is absent is loaded", () -> ask(shadow, "FCALL new 0").equals(Reply.integer(1)));
            run(client, "FCALL both 0");

            assertThat(rig.settled().counts().matched()).isEqualTo(shadowsAnswer == 1 ? 1 : 0);
            assertThat(rig.mismatches()).isEmpty();
            assertThat(ask(shadow, "FCALL both 0")).isEqualTo(Reply.integer(shadowsAnswer));
        }
    }

    @Test
    void aReconnectKeepsOurRightToTheSameServerOnly() throws Exception {
        try (Impostor address = new Impostor(shadow);
                Target other = BundledRedis.start();
                Rig rig = new Rig(Rig.keeping(false), primary, address.target())) {
            RespConnection client = rig.client();
            rig.awaitMatch(client, "INCR n");
            address.moveTo(shadow);
            rig.awaitNotice("The shadow is back");
            ask(shadow, "SET n stale");
            rig.awaitMatch(client, "GET n");

            ask(other, "SET n theirs");
            rig.notices.clear();
            address.moveTo(other);
            rig.awaitNotice("The shadow is back");
            run(client, "GET n");
            rig.awaitMatch(client, "GET absent");

            assertThat(rig.notices).anyMatch(line -> line.contains("--overwrite-shadow"));
            assertThat(ask(other, "GET n")).isEqualTo(Reply.bulk("theirs"));
        }
    }

    @Test
    void aShadowThatComesBackAsThePrimaryIsSentNothing() throws Exception {
        try (Impostor address = new Impostor(shadow);
                Rig rig = new Rig(primary, address.target())) {
            address.moveTo(primary);
            rig.awaitNotice("Nothing is mirrored, because the primary and the shadow are the same server");
            RespConnection client = rig.client();

            assertThat(run(client, "INCR n", "INCR n")).isEqualTo(Reply.integer(2));
            assertThat(rig.count(Reason.SHADOW_DOWN)).isEqualTo(2);

            address.moveTo(shadow);
            rig.awaitMatch(client, "GET n");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMigratedShadowIsVerifiedAndEachDifferenceCountedOnce(boolean overwrite) throws Exception {
        for (Target server : List.of(primary, shadow)) {
            ask(server, "DEBUG POPULATE 200", "EXPIRE key:199 1000");
        }
        for (int i = 0; i < 20; i++) {
            ask(shadow, (i < 15 ? "APPEND key:%d x" : "DEL key:%d").formatted(i));
        }
        ask(shadow, "CONFIG RESETSTAT");
        // The first keys are written before they are ever read.
        List<String> uses = IntStream.range(0, 200)
                .mapToObj(i -> (i < 5 ? "APPEND key:%d y" : "GET key:%d").formatted(i))
                .toList();
        try (Rig rig = new Rig(overwrite ? Rig.CONFIG : Rig.keeping(false), primary, shadow)) {
            RespConnection client = rig.client();
            Rig.pipeline(client, uses);
            int copies = overwrite ? 20 : 5;
            await(
                    "all are compared",
                    () -> rig.findings.initialData().equal() == 180
                            && rig.findings.initialData().differed() == 20
                            && rig.gauge(Gauge.KEYS_COPIED) == copies);
            Rig.pipeline(client, uses);

            assertThat(rig.settled().counts().matched()).isEqualTo(180 + copies);
            assertThat(rig.mismatches()).isEmpty();
            InitialData data = rig.findings.initialData();
            assertThat(List.of(data.equal(), data.differed(), data.missing())).containsExactly(180L, 20L, 5L);
            assertThat(data.samples())
                    .extracting(key -> Ascii.text(key.key()))
                    .hasSize(20)
                    .contains("key:0", "key:19");
            assertThat(info(shadow, "cmdstat_set")).startsWith("calls=" + copies + ",");
        }
    }

    @Test
    void aPassVerifiesKeysThatNobodyUses() throws Exception {
        for (Target server : List.of(primary, shadow)) {
            ask(server, "DEBUG POPULATE 700", "SELECT 3", "SET far 1");
        }
        ask(shadow, "SET key:1 wrong", "SELECT 5", "SET extra 1");
        try (Rig rig = new Rig(Rig.keeping(true), primary, shadow)) {
            rig.awaitNotice("is through, after 702 keys");
            await(
                    "all are compared",
                    () -> rig.findings.initialData().equal()
                                    + rig.findings.initialData().differed()
                            == 702);
            run(
                    rig.client(),
                    "GET key:2",
                    "GET absent",
                    "GET key:1",
                    "SELECT 5",
                    "GET extra",
                    "SELECT 9",
                    "GET absent");

            assertThat(rig.findings.initialData().differed()).isEqualTo(2);
            assertThat(rig.settled().reasons()).isEqualTo(Map.of(Reason.SUSPECT_KEY, 2L));
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isZero();
            assertThat(rig.gauge(Gauge.PASS_KEYS_DONE)).isEqualTo(702);
        }
    }

    @Test
    void aPassFillsAnEmptyShadowUnderTrafficAndAgainAfterAGap() throws Exception {
        ask(primary, "DEBUG POPULATE 700");
        new Workload(2, 10, false).run(primary.endpoint().port());
        try (Impostor address = new Impostor(shadow);
                Rig rig = new Rig(Rig.keeping(true), primary, address.target())) {
            new Workload(4, 10, false).run(rig.proxy.port());
            rig.awaitNotice("is through");
            assertSameData();
            rig.notices.clear();
            ask(shadow, "DEL key:7");
            address.moveTo(shadow);
            rig.awaitNotice("is through");

            rig.awaitMatch(rig.client(), "DBSIZE");
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.findings.initialData()).isNull();
        }
    }

    @Test
    void aReplicaAndItsMasterAreRefusedAtTheStart() {
        try (Target replica = BundledRedis.start(
                "--replicaof", "127.0.0.1", Integer.toString(shadow.endpoint().port()), "--masterauth", "wrong")) {
            assertThatThrownBy(() -> new Rig(replica, shadow)).hasMessageContaining("related by replication");
            assertThatThrownBy(() -> new Rig(shadow, replica)).hasMessageContaining("related by replication");
        }
    }
}
