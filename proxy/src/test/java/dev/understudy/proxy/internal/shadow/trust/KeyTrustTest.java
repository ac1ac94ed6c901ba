package dev.understudy.proxy.internal.shadow.trust;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.resp.internal.Ascii;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class KeyTrustTest {
    private static final int SLOTS = 64;

    /** The model is a plain map. The ledger may forget, but only ever towards more doubt. */
    @Property(tries = 50, seed = "1")
    void neverTrustsMoreThanItWasTold(@ForAll long seed, @ForAll @IntRange(min = 1, max = 400) int keys) {
        Random random = new Random(seed);
        KeyTrust trust = new KeyTrust(SLOTS);
        Map<Key, KeyStatus> model = new HashMap<>();
        for (int i = 0; i < 1000; i++) {
            Key key = key(random.nextInt(2), random.nextInt(keys));
            ExpiryWindow window = random.nextBoolean()
                    ? ExpiryWindow.NONE
                    : ExpiryWindow.after(random.nextInt(1 << 30), now(), now() + 5);
            KeyStatus status = new KeyStatus(Reason.DOUBTS.get(random.nextInt(Reason.DOUBTS.size())), window);
            trust.set(key, status);
            model.put(key, status);
            assertThat(trust.status(key)).isEqualTo(status);
        }

        model.forEach((key, recorded) -> assertThat(trust.status(key))
                .matches(status -> keys <= 8 ? status.equals(recorded) : excusesAllThat(recorded, status)));
        assertThat(trust.doubtedKeys()).isLessThanOrEqualTo(2 * SLOTS);
    }

    @Test
    void aKeyIsInDoubtOnlyAroundItsDeadline() {
        KeyStatus status = KeyStatus.unpack(new KeyStatus(Reason.NONE, ExpiryWindow.after(1000, 5000, 5020)).pack());

        assertThat(status.during(5900, 5950)).isEqualTo(Reason.NONE);
        assertThat(status.during(5950, 6000)).isEqualTo(Reason.NEAR_EXPIRY);
        assertThat(status.during(6020, 6500)).isEqualTo(Reason.NEAR_EXPIRY);
        assertThat(status.during(6050, 6500)).isEqualTo(Reason.NONE);
    }

    @Test
    void standingsMoveWithASwappedDatabaseAndEndWithAFlush() {
        KeyTrust trust = new KeyTrust(SLOTS);
        trust.doubt(key(0, 1), Reason.RACE);

        trust.swap(0, 7);
        assertThat(trust.status(key(0, 1)).doubt()).isEqualTo(Reason.NONE);
        assertThat(trust.status(key(7, 1)).doubt()).isEqualTo(Reason.RACE);

        trust.doubtEverything(Reason.SUSPECT_KEY);
        trust.wipe(7);
        assertThat(trust.overall(7, now())).isEqualTo(Reason.NONE);
        assertThat(trust.overall(3, now())).isEqualTo(Reason.SUSPECT_KEY);
    }

    @Property(tries = 30, seed = "1")
    void afterAPassOverMoreKeysThanFitOnlyDoubtsAndDeadlinesRemain(@ForAll long seed, @ForAll boolean deadlines) {
        Random random = new Random(seed);
        KeyTrust trust = new KeyTrust(SLOTS);
        trust.startUnverified();
        trust.beginPass();
        Map<Key, KeyStatus> model = new HashMap<>();
        for (int i = 0; i < 1000; i++) {
            ExpiryWindow window = deadlines && random.nextBoolean()
                    ? ExpiryWindow.after(60_000 + random.nextInt(1 << 30), now(), now() + 5)
                    : ExpiryWindow.NONE;
            model.put(key(0, i), new KeyStatus(i % 100 == 0 ? Reason.SUSPECT_KEY : Reason.NONE, window));
            trust.set(key(0, i), model.get(key(0, i)));
        }
        trust.endPass(true);

        assertThat(trust.needsPass()).isFalse();
        model.forEach((key, recorded) -> {
            assertThat(trust.status(key).during(now(), now())).isEqualTo(recorded.doubt());
            assertThat(trust.status(key))
                    .matches(status -> deadlines ? excusesAllThat(recorded, status) : status.equals(recorded));
        });
    }

    @Test
    void aPassTrustsNoDatabaseThatFellInDoubtOrWasSwappedMeanwhile() {
        KeyTrust trust = new KeyTrust(SLOTS);
        trust.doubtEverything(Reason.SUSPECT_KEY);
        trust.beginPass();
        trust.doubtDatabase(0, Reason.SUSPECT_KEY);
        trust.swap(1, 2);
        trust.endPass(true);

        assertThat(IntStream.range(0, 4).mapToObj(database -> trust.overall(database, now())))
                .containsExactly(Reason.SUSPECT_KEY, Reason.SUSPECT_KEY, Reason.SUSPECT_KEY, Reason.NONE);
    }

    private static boolean excusesAllThat(KeyStatus recorded, KeyStatus status) {
        long deadline = recorded.window().start();
        return status.doubt().or(recorded.doubt()) == status.doubt()
                && (deadline == 0 || status.during(deadline, deadline) != Reason.NONE);
    }

    private static Key key(int database, int number) {
        return Key.of(database, Ascii.bytes(number));
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime());
    }
}
