package dev.understudy.core.internal.compare;

import java.util.Locale;

/** How a command ends. Until it has one of these it is pending. */
public enum Status {
    MATCHED,
    MISMATCHED,
    /** Both servers ran it, but their replies could differ without either being wrong. */
    INCONCLUSIVE,
    /** Left out on purpose. */
    SKIPPED,
    /** The shadow should have run it, and never answered. */
    DROPPED;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
