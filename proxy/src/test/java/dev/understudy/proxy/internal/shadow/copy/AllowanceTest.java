package dev.understudy.proxy.internal.shadow.copy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AllowanceTest {
    private final Allowance allowance = new Allowance(20);

    @Test
    void givesABurstOfAQuarterSecondAndThenKeepsToTheRate() {
        assertThat(spendAllAt(60_000)).isEqualTo(5);
        assertThat(spendAllAt(60_049)).isZero();
        assertThat(spendAllAt(60_210)).isEqualTo(4);
    }

    @Test
    void aDebtIsPaidFirst() {
        spendAllAt(60_000);
        allowance.spend(20);

        assertThat(spendAllAt(61_000)).isZero();
        assertThat(spendAllAt(61_100)).isEqualTo(2);
    }

    private int spendAllAt(long millis) {
        int spent = 0;
        for (; allowance.hasOneAt(millis); spent++) {
            allowance.spend(1);
        }
        return spent;
    }
}
