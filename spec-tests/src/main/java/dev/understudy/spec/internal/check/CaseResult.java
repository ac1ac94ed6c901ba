package dev.understudy.spec.internal.check;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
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
     * @param note why the case was skipped, or what it excused, or else empty
     */
    public record TargetResult(Status status, List<Failure> failures, String note) {}

    /** A doc page's claim that real Redis does not bear out. */
    public record Erratum(
            String file, int line, @Nullable String source, String step, String documented, String actual) {}

    public enum Status {
        PASSED,
        FAILED,
        SKIPPED,
        /** It failed, and is listed as known to. */
        KNOWN_FAILURE,
        /** It passed, though it is listed as known to fail. */
        FIXED;

        /** The name in reports, such as {@code known-failure}. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
