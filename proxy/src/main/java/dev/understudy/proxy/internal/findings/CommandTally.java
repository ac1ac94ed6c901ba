package dev.understudy.proxy.internal.findings;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.core.internal.compare.Reason;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Counts the outcomes of one command, such as GET. Any thread may count, without a lock or an allocation. */
public final class CommandTally {
    private final String name;
    private final LongAdder matched = new LongAdder();
    private final LongAdder mismatched = new LongAdder();
    private final Map<Reason, LongAdder> unverified = new EnumMap<>(Reason.class);

    CommandTally(String name) {
        this.name = name;
        for (Reason reason : Reason.values()) {
            unverified.put(reason, new LongAdder());
        }
    }

    public void matched() {
        matched.increment();
    }

    /** Counts a command as inconclusive, skipped or dropped, whichever the reason implies. */
    public void unverified(Reason reason) {
        requireNonNull(unverified.get(reason)).increment();
    }

    void mismatched() {
        mismatched.increment();
    }

    String name() {
        return name;
    }

    /** Reads each counter once for both the counts and the reasons, so that the two agree. */
    Coverage coverage() {
        Map<Reason, Long> reasons = new EnumMap<>(Reason.class);
        unverified.forEach((reason, counter) -> reasons.put(reason, counter.sum()));
        reasons.values().removeIf(count -> count == 0);
        Map<Status, Long> statuses = new EnumMap<>(Status.class);
        reasons.forEach((reason, count) -> statuses.merge(reason.status(), count, Long::sum));
        Counts counts = new Counts(
                matched.sum(),
                mismatched.sum(),
                statuses.getOrDefault(Status.INCONCLUSIVE, 0L),
                statuses.getOrDefault(Status.SKIPPED, 0L),
                statuses.getOrDefault(Status.DROPPED, 0L));
        return new Coverage(name, counts, reasons);
    }
}
