package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.CaseResult.Erratum;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Finds the claims of doc pages that the real server does not bear out. */
final class Errata {
    private Errata() {}

    /** A step on which the fixture itself disagrees with the reference proves nothing about the page. */
    static List<Erratum> of(
            Suite.Source file, Case played, ServerInfo real, List<CaseResult.TargetResult> targetResults) {
        List<Erratum> errata = new ArrayList<>();
        Protocol protocol = played.protocols().get(0);
        for (Step step : played.steps()) {
            Step.Claim claim = step.documented();
            Expected actual = claim == null ? null : step.expectedOf(real);
            if (claim != null
                    && actual != null
                    && !agrees(claim, actual, protocol)
                    && !isDisputed(step, targetResults)) {
                String source = file.fixture().source();
                errata.add(new Erratum(
                        file.name(),
                        step.line(),
                        source == null ? null : Excerpt.clip(source),
                        Excerpt.describe(step.action()),
                        show(claim, protocol),
                        Excerpt.of(actual, protocol)));
            }
        }
        return errata;
    }

    private static boolean agrees(Step.Claim claim, Expected actual, Protocol protocol) {
        Expected claimed = claim.expected();
        return claimed != null
                && (claimed.equals(actual) || covers(claimed, actual, protocol) || covers(actual, claimed, protocol));
    }

    private static boolean covers(Expected loose, Expected exact, Protocol protocol) {
        Reply reply = Expectations.exactReply(exact, protocol);
        return reply != null && Expectations.accepts(loose, reply, protocol);
    }

    private static boolean isDisputed(Step step, List<CaseResult.TargetResult> targetResults) {
        return targetResults.stream()
                .flatMap(targetResult -> targetResult.failures().stream())
                .anyMatch(failure ->
                        failure.verdict() == Failure.Verdict.FIXTURE_DISAGREES && failure.line() == step.line());
    }

    private static String show(Step.Claim claim, Protocol protocol) {
        StringJoiner text = new StringJoiner("\n");
        if (claim.expected() != null) {
            text.add(Excerpt.of(claim.expected(), protocol));
        }
        if (claim.says() != null) {
            text.add(Excerpt.clip(claim.says().strip()));
        }
        return text.toString();
    }
}
