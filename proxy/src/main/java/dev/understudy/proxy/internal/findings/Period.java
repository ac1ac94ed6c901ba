package dev.understudy.proxy.internal.findings;

import java.time.Duration;
import java.time.Instant;

/**
 * The time that findings cover.
 *
 * @param shadowLost for how much of it the shadow was not connected
 */
public record Period(Instant start, Instant end, Duration shadowLost) {
    public Duration length() {
        return Duration.between(start, end);
    }
}
