package dev.understudy.spec.internal.report;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Cause;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.Strictness;
import dev.understudy.spec.internal.check.Timing;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A report on two targets in which every piece of text is markup. */
final class Reports {
    static final String MARKUP = "<img src=x onerror=\"document.title='run'\"></pre><script>]]>&amp;";

    private Reports() {}

    static Report withMarkup() {
        Failure failure = new Failure(
                Failure.Verdict.TARGET_DIFFERS,
                7,
                List.of(Protocol.RESP3),
                "GET " + MARKUP,
                MARKUP,
                List.of("after " + MARKUP),
                new Failure.Sides("expected " + MARKUP, "target " + MARKUP, "reference " + MARKUP),
                "understudy check " + MARKUP,
                new Cause(Cause.Kind.REPLY, MARKUP, MARKUP),
                List.of("log " + MARKUP),
                Timing.RACES);
        CaseResult.TargetResult passed = new CaseResult.TargetResult(CaseResult.Status.PASSED, List.of(), "");
        CaseResult.TargetResult failed = new CaseResult.TargetResult(CaseResult.Status.FAILED, List.of(failure), "");
        CaseResult.TargetResult skipped =
                new CaseResult.TargetResult(CaseResult.Status.SKIPPED, List.of(), "requires valkey");
        CaseResult.Erratum erratum =
                new CaseResult.Erratum("docs/acme/get.yaml", 9, MARKUP, "GET k", "claim " + MARKUP, "(nil)");
        return new Report(
                List.of("first", "second " + MARKUP),
                "Redis",
                List.of(Protocol.values()),
                List.of(
                        new CaseResult(
                                "commands/string/get.yaml",
                                3,
                                MARKUP,
                                List.of(passed, failed),
                                List.of(),
                                Duration.ZERO),
                        new CaseResult(
                                "commands/string/set.yaml",
                                3,
                                "sets",
                                List.of(passed, passed),
                                List.of(),
                                Duration.ZERO),
                        new CaseResult(
                                "docs/acme/get.yaml",
                                3,
                                "gets",
                                List.of(passed, skipped),
                                List.of(erratum),
                                Duration.ZERO)),
                Duration.ofSeconds(1),
                new Report.Conditions(
                        Instant.parse("2026-01-31T12:00:00Z"),
                        Strictness.EXACT,
                        1,
                        List.of("--name " + MARKUP),
                        List.of(MARKUP)),
                Map.of());
    }
}
