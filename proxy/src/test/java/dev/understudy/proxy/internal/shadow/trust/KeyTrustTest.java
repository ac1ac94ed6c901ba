package dev.understudy.proxy.internal.shadow.trust;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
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
            KeyStatus status = new KeyStatus(Doubt.ofCode(random.nextInt(Doubt.values().length)), window);
            trust.set(key, status);
            model.put(key, status);
            assertThat(trust.status(key)).isEqualTo(status);
        }

        model.forEach((key, recorded) ->
                assertThat(trust.status(key)).isIn(recorded, keys <= 8 ? recorded : KeyStatus.of(Doubt.SUSPECT)));
        assertThat(trust.doubtedKeys()).isLessThanOrEqualTo(2 * SLOTS);
    }

    @Test
    void aKeyIsInDoubtOnlyAroundItsDeadline() {
        KeyStatus status = KeyStatus.unpack(new KeyStatus(Doubt.NONE, ExpiryWindow.after(1000, 5000, 5020)).pack());

        assertThat(status.during(5900, 5950)).isEqualTo(Doubt.NONE);
        assertThat(status.during(5950, 6000)).isEqualTo(Doubt.EXPIRY);
        assertThat(status.during(6020, 6500)).isEqualTo(Doubt.EXPIRY);
        assertThat(status.during(6050, 6500)).isEqualTo(Doubt.NONE);
    }

    @Test
    void standingsMoveWithASwappedDatabaseAndEndWithAFlush() {
        KeyTrust trust = new KeyTrust(SLOTS);
        trust.doubt(key(0, 1), Doubt.RACE);

        trust.swap(0, 7);
        assertThat(trust.status(key(0, 1)).doubt()).isEqualTo(Doubt.NONE);
        assertThat(trust.status(key(7, 1)).doubt()).isEqualTo(Doubt.RACE);

        trust.doubtEverything(Doubt.SUSPECT);
        trust.wipe(7);
        assertThat(trust.overall(7, now())).isEqualTo(Doubt.NONE);
        assertThat(trust.overall(3, now())).isEqualTo(Doubt.SUSPECT);
    }

    private static Key key(int database, int number) {
        return Key.of(database, Ascii.bytes(number));
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime());
    }
}
