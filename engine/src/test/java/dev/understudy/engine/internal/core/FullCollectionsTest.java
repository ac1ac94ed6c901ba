package dev.understudy.engine.internal.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FullCollectionsTest {
    private static final long MIB = 1 << 20;

    private long live;
    private long garbage;
    private int collections;
    private final FullCollections policy = new FullCollections(() -> live + garbage, () -> {
        garbage = 0;
        collections++;
    });

    @Test
    void aHeapThatGrowsWithItsDataIsCollectedOnlyOnceHalfOfItIsGarbage() {
        for (live = 0; live < 1000 * MIB; live += 10 * MIB) {
            garbage = live;
            policy.collectIfWorthwhile(live);
        }
        assertThat(collections).isZero();

        garbage = live + 1;
        policy.collectIfWorthwhile(live);
        assertThat(collections).isOne();
    }

    @Test
    void whatIsLiveAndNoDataCausesOneCollectionAndNoMore() {
        live = 500 * MIB;
        for (int tick = 0; tick < 10; tick++) {
            policy.collectIfWorthwhile(MIB);
        }

        assertThat(collections).isOne();
    }
}
