package dev.understudy.engine;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/** Another clock, plus the time that has been skipped. Only the engine's thread uses it. */
final class AdvanceableClock implements InstantSource {
    private final InstantSource base;
    private Duration skipped = Duration.ZERO;
    private long skippedMillis;

    AdvanceableClock(InstantSource base) {
        this.base = base;
    }

    void advance(Duration duration) {
        Duration total = skipped.plus(duration);
        skippedMillis = total.toMillis();
        skipped = total;
    }

    @Override
    public Instant instant() {
        return base.instant().plusMillis(skippedMillis);
    }

    @Override
    public long millis() {
        return base.millis() + skippedMillis;
    }
}
