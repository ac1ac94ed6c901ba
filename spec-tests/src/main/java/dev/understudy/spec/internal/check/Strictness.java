package dev.understudy.spec.internal.check;

import java.util.List;
import java.util.Locale;

/** How much a server is held to. Each level holds it to all that the ones before do. */
public enum Strictness {
    /** What an application that follows the docs would notice: values, types, error codes, data, atomicity. */
    CORE,
    /** Also the text of errors. */
    WORDING,
    /** Also Redis's internals and accidents. */
    EXACT;

    /** Whether this failure fails its case. One that may only follow from an earlier one never does so itself. */
    public boolean failsOn(Failure failure) {
        return !failure.cause().equals(Cause.CONSEQUENCE)
                && failure.cause().kind().strictness().compareTo(this) <= 0;
    }

    /** How a case with these failures ends. Steps that went wrong after a tolerated difference have shown nothing. */
    public CaseResult.Status statusOf(List<Failure> failures) {
        if (failures.stream().anyMatch(this::failsOn)) {
            return CaseResult.Status.FAILED;
        }
        return failures.stream().anyMatch(failure -> failure.cause().equals(Cause.CONSEQUENCE))
                ? CaseResult.Status.SKIPPED
                : CaseResult.Status.PASSED;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
