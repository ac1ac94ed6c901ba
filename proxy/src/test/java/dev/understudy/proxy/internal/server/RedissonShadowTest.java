package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.resp.internal.RespConnection;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.redisson.Redisson;
import org.redisson.api.RLock;
import org.redisson.api.RMap;
import org.redisson.api.RMapCache;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

/** Redisson's locks and maps, which are all scripts, on a primary that they used before the proxy started. */
class RedissonShadowTest extends Pair {
    private static final int ROUNDS = 60;
    private static final ProxyConfig DIRECT = new ProxyConfig(
            Rig.CONFIG.address(),
            null,
            Rig.CONFIG.queueBytes(),
            null,
            Rig.keeping(BackgroundPass.Work.LIST).shadow());

    @Test
    void twoCorrectServersAgreeAndNearlyAllIsConclusive() throws Exception {
        Summary summary = shadowOn(shadow, sofar -> true);

        assertThat(summary.groups()).isEmpty();
        Counts scripts = summary.byCommand().get("EVALSHA");
        assertThat(scripts.matched()).isGreaterThan(9 * scripts.inconclusive());
        assertThat(summary.scripts())
                .filteredOn(script -> script.calls() >= ROUNDS)
                .hasSizeGreaterThan(4)
                .allMatch(script -> script.conclusive() > 0);
    }

    @ParameterizedTest
    @CsvSource({"PEXPIRE, EXPIRE", "HDEL, HEXISTS", "ZADD, ZREM"})
    void aFaultInAWriteThatOnlyItsScriptsCallIsReported(String write, String other) throws Exception {
        try (BundledRedis faulty =
                BundledRedis.start(ScriptFaultTest.swap(write, other).toArray(String[]::new))) {
            assertThat(shadowOn(faulty, sofar -> !sofar.groups().isEmpty()).groups())
                    .isNotEmpty();
        }
    }

    private static Summary shadowOn(Target shadow, Predicate<Summary> isEnough) throws Exception {
        RedissonClient earlier = connect(primary.endpoint().port());
        work(earlier, 0);
        earlier.shutdown();
        // A client that finds its scripts cached never sends them. These tests are about what happens once it has.
        Rig.ask(primary, "SCRIPT FLUSH");
        try (Rig rig = new Rig(DIRECT, primary, shadow)) {
            // Each unlock makes a key with a new name, which is suspect until the primary is known not to have had it.
            RespConnection client = rig.client();
            Rig.await("new keys are trusted", () -> {
                long before = rig.settled().counts().matched();
                Rig.run(client, "EXISTS " + UUID.randomUUID());
                return rig.settled().counts().matched() > before;
            });
            RedissonClient redisson = connect(rig.proxy.port());
            try {
                AtomicInteger rounds = new AtomicInteger();
                Rig.await("enough is seen", () -> {
                    work(redisson, rounds.incrementAndGet());
                    return isEnough.test(rig.settled())
                            && (rounds.get() >= ROUNDS || !rig.mismatches().isEmpty());
                });
                return rig.settled();
            } finally {
                redisson.shutdown();
            }
        }
    }

    private static RedissonClient connect(int port) {
        Config config = new Config().setNettyThreads(2);
        config.useSingleServer().setAddress("redis://127.0.0.1:" + port).setConnectionMinimumIdleSize(1);
        return Redisson.create(config);
    }

    private static void work(RedissonClient redisson, int round) {
        RLock lock = redisson.getLock("lock");
        lock.lock();
        try {
            RMap<String, Integer> stock = redisson.getMap("stock");
            stock.put("item" + round % 5, round);
            stock.putIfAbsent("item" + (round + 1) % 5, round);
            stock.remove("item" + (round + 3) % 5);
            RMapCache<String, Integer> sessions = redisson.getMapCache("sessions");
            sessions.put("user" + round % 5, round, 10, TimeUnit.MINUTES);
            sessions.get("user" + (round + 4) % 5);
        } finally {
            lock.unlock();
        }
    }
}
