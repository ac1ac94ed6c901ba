package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.Labelled;
import dev.understudy.resp.Protocol;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one case went.
 *
 * @param targetResults one for each target, in their order
 */
public record CaseResult(
        String file, int line, String name, List<TargetResult> targetResults, List<Erratum> errata, Duration time) {
    /** Where a failure is, as {@code file:line}. A generated case has no lines. */
    public String placeOf(Failure failure) {
        return failure.line() == 0 ? file : file + ":" + failure.line();
    }

    /**
     * How one target did.
     *
     * @param failures none unless the case failed at the run's strictness
     * @param note why the case was skipped or not run, or what it excused, or else empty
     * @param unsteady those in which the target has been seen, by now, to fail otherwise from one run of a case to the next
     * @param untried the protocols in which it was not run, since the target had gone down in another
     * @param tolerated the failures that would fail it only at a higher strictness
     */
    public record TargetResult(
            Status status,
            List<Failure> failures,
            String note,
            List<Failure> tolerated,
            Set<Timing> unsteady,
            Set<Protocol> untried) {
        public TargetResult(Status status, List<Failure> failures, String note) {
            this(status, failures, note, List.of(), Set.of(), Set.of());
        }

        /** Whether the case says something of the target. */
        public boolean ran() {
            return status != Status.SKIPPED && status != Status.NOT_RUN;
        }

        /** How it would have ended at any strictness, had no failure been known. */
        public Status statusAt(Strictness strictness) {
            List<Failure> all =
                    Stream.concat(failures.stream(), tolerated.stream()).toList();
            Status judged = strictness.statusOf(all);
            return judged == Status.FAILED || ran() ? judged : status;
        }
    }

    /** A doc page's claim that real Redis does not bear out. */
    public record Erratum(
            String file, int line, @Nullable String source, String step, String documented, String actual) {}

    public enum Status implements Labelled {
        PASSED,
        FAILED,
        SKIPPED,
        /** The target was gone before its turn. */
        NOT_RUN,
        /** It failed, and is listed as known to. */
        KNOWN_FAILURE,
        /** It passed, though it is listed as known to fail. */
        FIXED
    }
}
