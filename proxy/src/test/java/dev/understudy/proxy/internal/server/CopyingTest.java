package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Copying is gentle on the primary, and erases no evidence on the shadow. */
class CopyingTest extends Pair {
    private static final String COUNT =
            "EVAL \"redis.call('incrby', KEYS[1], 1) redis.call('expire', KEYS[1], 900)\" 1 n";

    static List<String> additions() {
        return List.of(
                "'append', 'k', v",
                "'rpush', 'k', v",
                "'sadd', 'k', v",
                "'hset', 'k', i, v",
                "'zadd', 'k', i, v",
                "'xadd', 'k', '*', 'f', v");
    }

    @ParameterizedTest
    @MethodSource("additions")
    void aKeyThatIsLargerThanTheServerGuessesIsGivenUpAtTheLimit(String addition) throws Exception {
        fill(addition, 3000, 2000);
        ask(primary, "SET small v");
        AtomicLong total = new AtomicLong();
        AtomicLong longest = new AtomicLong();
        try (Impostor lying = new Impostor(primary);
                Rig rig = new Rig(lying.target(), shadow)) {
            lying.conduct = (command, real) -> {
                byte[] reply =
                        Impostor.bytes(Arguments.is(command, 0, "memory") ? Reply.integer(100) : real.call(command));
                total.addAndGet(reply.length);
                longest.accumulateAndGet(reply.length, Math::max);
                return reply;
            };

            RespConnection client = rig.client();
            run(client, "EXISTS k");
            await("the limit is reached", () -> total.get() > (addition.contains("append") ? 65_000 : 1_000_000));
            rig.awaitMatch(client, "GET small");

            assertThat(ask(shadow, "EXISTS k")).isEqualTo(Reply.integer(0));
            assertThat(longest.get()).isLessThan(300_000);
            assertThat(total.get()).isLessThan(1_500_000);
        }
    }

    @ParameterizedTest
    @MethodSource("additions")
    void aKeyThatIsWrittenBetweenItsPiecesIsCopiedWhole(String addition) throws Exception {
        fill(addition, 600, 200);
        AtomicInteger pieces = new AtomicInteger();
        try (Impostor busy = new Impostor(primary);
                Rig rig = new Rig(busy.target(), shadow)) {
            busy.conduct = (command, real) -> {
                // Each piece begins with TYPE, and so does the question about the size before them.
                if (Arguments.is(command, 0, "type") && pieces.incrementAndGet() == 3) {
                    ask(primary, "DEL k");
                    fill(addition, 650, 150);
                }
                return null;
            };
            rig.awaitMatch(rig.client(), "EXISTS k");

            assertThat(pieces.get()).isGreaterThanOrEqualTo(3);
            assertSameData();
        }
    }

    @Test
    void aStreamIsCopiedWithAllItsPendingEntries() throws Exception {
        fill("'xadd', 'k', '*', 'f', v", 300, 1);
        ask(primary, "XGROUP CREATE k g 0", "XREADGROUP GROUP g c STREAMS k >", "XTRIM k MAXLEN 1");
        try (Rig rig = new Rig(primary, shadow)) {
            rig.awaitMatch(rig.client(), "XPENDING k g");
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aWrongValueIsReportedThoughTheKeysDeadlineIsUnknown() throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "eval")) {
                    run(real, "INCR n");
                }
                return null;
            };
            run(rig.client(), COUNT);

            await("it is reported", () -> !rig.mismatches().isEmpty());
            assertThat(rig.firstMismatch().kind()).isEqualTo("value");
            assertThat(rig.firstMismatch().command()).isDeepEqualTo(Rig.command("GET n"));
            assertThat(rig.firstMismatch().history()).isNotEmpty();
            assertSameData();
        }
    }

    @ParameterizedTest
    @CsvSource({"APPEND b x, value", "PERSIST b, expiry", "DEL b, missing-key", "EXPIRE b 500,"})
    void aRenameExcusesTheDeadlineAlone(String fault, String kind) throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(primary, faulty.target())) {
            faulty.conduct = (command, real) -> {
                byte[] reply = Impostor.bytes(real.call(command));
                if (Arguments.is(command, 0, "rename")) {
                    run(real, fault);
                }
                return reply;
            };
            run(rig.client(), "SET a v EX 900", "RENAME a b");
            await("it is repaired", () -> rig.gauge(Gauge.KEYS_COPIED) == 1);
            if (kind != null) {
                await("it is reported", () -> !rig.mismatches().isEmpty());
            }

            assertThat(rig.mismatches()).isEqualTo(kind == null ? List.of() : List.of("(STORED DATA) " + kind + " x1"));
        }
    }

    @Test
    void aKeyThatIsEqualIsTrustedAgainWithoutAWrite() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            run(client, "SET a v EX 900", "RENAME a b");
            rig.awaitMatch(client, "GET b");
            await("a fault is no longer excused", () -> {
                ask(shadow, "SET other 1");
                run(client, "DBSIZE");
                return !rig.mismatches().isEmpty();
            });

            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isZero();
        }
    }

    private static void fill(String addition, int elements, int bytes) throws IOException {
        String script = "for i = 1, %d do local v = i .. string.rep('x', %d) redis.call(%s) end"
                .formatted(elements, bytes, addition);
        assertThat(ask(primary, "EVAL \"" + script + "\" 0")).isEqualTo(Reply.Nil.BULK);
    }

    @Test
    void aKeyWhoseRepliesMatchIsNotOverwrittenWhileItRaces() throws Exception {
        CountDownLatch ran = new CountDownLatch(1);
        CountDownLatch released = new CountDownLatch(1);
        AtomicInteger reads = new AtomicInteger();
        try (Impostor holding = new Impostor(primary);
                Rig rig = new Rig(Rig.DIRECT, holding.target(), shadow)) {
            holding.conduct = (command, real) -> {
                byte[] reply = Impostor.bytes(real.call(command));
                if (Arguments.is(command, 0, "append")) {
                    // The copier sees this write long before the journal does.
                    ran.countDown();
                    released.await();
                } else if (Arguments.is(command, 0, "getrange")) {
                    reads.incrementAndGet();
                }
                return reply;
            };
            RespConnection slow = rig.client();
            slow.send(Rig.command("APPEND k a"));
            slow.flush();
            ran.await();
            run(rig.client(), "PERSIST k");
            await("it is read in the race", () -> reads.get() >= 6 && rig.gauge(Gauge.SUSPECT_KEYS) == 1);
            released.countDown();
            slow.read();
            rig.settled();

            await("it is trusted again", () -> rig.gauge(Gauge.SUSPECT_KEYS) == 0);
            assertThat(rig.gauge(Gauge.KEYS_COPIED)).isZero();
            assertThat(ask(shadow, "GET k")).isEqualTo(Reply.bulk("a"));
        }
    }

    @Test
    void aKeyThatMayHaveExpiredBetweenTwoScriptsIsExcused() throws Exception {
        String add = "EVAL \"redis.call('sadd', KEYS[1], ARGV[1]) redis.call('pexpire', KEYS[1], ARGV[2])\" 1 s ";
        CountDownLatch bothRan = new CountDownLatch(1);
        try (Impostor late = new Impostor(shadow);
                Rig rig = new Rig(primary, late.target())) {
            late.conduct = (command, real) -> {
                bothRan.await();
                return null;
            };
            RespConnection client = rig.client();
            run(client, add + "a 100");
            await("it expires", () -> ask(primary, "EXISTS s").equals(Reply.integer(0)));
            run(client, add + "b 900000");
            bothRan.countDown();
            rig.settled();

            assertSameData();
            rig.proxy.compareDatasets();
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aListingReadsNoKeyAndLeavesOnlyThoseThatItFoundSuspect() throws Exception {
        Rig.ask(primary, "SET old v");
        try (Rig rig = new Rig(Rig.keeping(BackgroundPass.Work.LIST), primary, shadow)) {
            RespConnection client = rig.client();
            Rig.await("new keys are trusted", () -> {
                Rig.run(client, "EXISTS " + UUID.randomUUID());
                return rig.settled().counts().matched() > 0;
            });
            assertThat(Rig.ask(shadow, "DBSIZE")).isEqualTo(Reply.integer(0));
            long suspect = rig.count(Reason.SUSPECT_KEY);
            Rig.run(client, "GET old");
            assertThat(rig.count(Reason.SUSPECT_KEY)).isEqualTo(suspect + 1);
            assertThat(rig.mismatches()).isEmpty();
        }
    }
}
