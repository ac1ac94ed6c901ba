package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.Strictness;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How many of the cases that say something of a target pass at one strictness. A known failure counts as failed. */
record Score(int passed, int judged) {
    static Score of(List<CaseResult> results, int target, Strictness strictness) {
        List<Status> statuses = results.stream()
                .map(result -> result.targetResults().get(target).statusAt(strictness))
                .toList();
        int passed = Collections.frequency(statuses, Status.PASSED);
        return new Score(passed, passed + Collections.frequency(statuses, Status.FAILED));
    }

    /** Such as "core 98%, wording 91.5%, exact 90%". */
    static String atEachLevel(List<CaseResult> results, int target) {
        return Stream.of(Strictness.values())
                .map(level -> level + " " + of(results, target, level).percent())
                .collect(Collectors.joining(", "));
    }

    /** Rounded down, so that 100% means all. */
    String percent() {
        if (judged == 0) {
            return "none run";
        }
        long tenths = 1000L * passed / judged;
        return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + "%";
    }
}
