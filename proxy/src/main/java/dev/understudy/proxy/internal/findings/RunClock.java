package dev.understudy.proxy.internal.findings;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Times a run, and the part of it that had no shadow. */
final class RunClock {
    private final InstantSource clock;
    private final Instant start;
    private Duration lost = Duration.ZERO;
    private @Nullable Instant lostSince;
    private @Nullable Instant end;

    RunClock(InstantSource clock) {
        this.clock = clock;
        start = now();
    }

    synchronized void setShadowLost(boolean isLost) {
        Period soFar = period();
        lost = soFar.shadowLost();
        lostSince = isLost ? soFar.end() : null;
    }

    synchronized void stop() {
        end = now();
    }

    synchronized Period period() {
        Instant now = now();
        return new Period(start, now, lostSince == null ? lost : lost.plus(Duration.between(lostSince, now)));
    }

    private Instant now() {
        return end == null ? clock.instant().truncatedTo(ChronoUnit.MILLIS) : end;
    }
}
