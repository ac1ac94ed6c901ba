package dev.understudy.proxy.internal.shadow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LedgerTest {
    private static final int SLOTS = 64;

    /** The model is a plain map. The ledger may forget, but only ever towards more doubt. */
    @Property(tries = 50, seed = "1")
    void neverTrustsMoreThanItWasTold(@ForAll long seed, @ForAll @IntRange(min = 1, max = 400) int keys) {
        Random random = new Random(seed);
        Ledger ledger = new Ledger(SLOTS);
        Map<Key, Standing> model = new HashMap<>();
        for (int i = 0; i < 1000; i++) {
            Key key = key(random.nextInt(2), random.nextInt(keys));
            Window window =
                    random.nextBoolean() ? Window.NONE : Window.after(random.nextInt(1 << 30), now(), now() + 5);
            Standing standing = new Standing(Doubt.ofCode(random.nextInt(Doubt.values().length)), window);
            ledger.set(key, standing);
            model.put(key, standing);
            assertThat(ledger.standing(key)).isEqualTo(standing);
        }

        model.forEach((key, told) ->
                assertThat(ledger.standing(key)).isIn(told, keys <= 8 ? told : Standing.of(Doubt.SUSPECT)));
        assertThat(ledger.doubtedKeys()).isLessThanOrEqualTo(2 * SLOTS);
    }

    @Test
    void aKeyIsInDoubtOnlyAroundItsDeadline() {
        Standing standing = Standing.unpack(new Standing(Doubt.NONE, Window.after(1000, 5000, 5020)).pack());

        assertThat(standing.during(5900, 5950)).isEqualTo(Doubt.NONE);
        assertThat(standing.during(5950, 6000)).isEqualTo(Doubt.EXPIRY);
        assertThat(standing.during(6020, 6500)).isEqualTo(Doubt.EXPIRY);
        assertThat(standing.during(6050, 6500)).isEqualTo(Doubt.NONE);
    }

    @Test
    void standingsMoveWithASwappedDatabaseAndEndWithAFlush() {
        Ledger ledger = new Ledger(SLOTS);
        ledger.doubt(key(0, 1), Doubt.RACE);

        ledger.swap(0, 7);
        assertThat(ledger.standing(key(0, 1)).doubt()).isEqualTo(Doubt.NONE);
        assertThat(ledger.standing(key(7, 1)).doubt()).isEqualTo(Doubt.RACE);

        ledger.doubtEverything(Doubt.SUSPECT);
        ledger.wipe(7);
        assertThat(ledger.overall(7, now())).isEqualTo(Doubt.NONE);
        assertThat(ledger.overall(3, now())).isEqualTo(Doubt.SUSPECT);
    }

    private static Key key(int database, int number) {
        return Key.of(database, Ascii.bytes(number));
    }

    private static long now() {
        return Window.millis(System.nanoTime());
    }
}
