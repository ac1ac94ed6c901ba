package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.compare.Outcome.Status;

/** How many commands have ended in each {@link Status}. */
public record Counts(long matched, long mismatched, long inconclusive, long skipped, long dropped) {
    static final Counts NONE = new Counts(0, 0, 0, 0, 0);

    public long of(Status status) {
        return switch (status) {
            case MATCHED -> matched;
            case MISMATCHED -> mismatched;
            case INCONCLUSIVE -> inconclusive;
            case SKIPPED -> skipped;
            case DROPPED -> dropped;
        };
    }

    public long total() {
        return matched + mismatched + inconclusive + skipped + dropped;
    }

    Counts plus(Counts other) {
        return new Counts(
                matched + other.matched,
                mismatched + other.mismatched,
                inconclusive + other.inconclusive,
                skipped + other.skipped,
                dropped + other.dropped);
    }
}
