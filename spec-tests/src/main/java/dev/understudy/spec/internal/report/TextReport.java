package dev.understudy.spec.internal.report;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints a run as it goes: what runs, each failure, and at the end the doc errata and the counts. */
public final class TextReport {
    private static final int MAX_STEPS_PER_CASE = 4;
    /** A server that is down fails every case, and nobody reads thousands of those. */
    private static final int MAX_CASES_IN_FULL = 200;

    private final PrintWriter out;
    private final List<String> targets;
    private int failedCases;

    public TextReport(PrintWriter out, List<String> targets) {
        this.out = out;
        this.targets = targets;
    }

    /** A case's failures, each with the three sides. */
    public static String describe(CaseResult result, List<Failure> failures) {
        StringBuilder text = new StringBuilder();
        for (Failure failure : failures.subList(0, Math.min(failures.size(), MAX_STEPS_PER_CASE))) {
            text.append("  " + result.placeOf(failure) + ": " + failure.step() + "\n");
            text.append("  ").append(headline(failure)).append('\n');
            appendSide(text, "after", historyOf(failure));
            appendSide(text, "expected", failure.expected());
            appendSide(text, "target", failure.target());
            appendSide(text, "reference", failure.reference());
            appendSide(text, "to record", failure.recordWith());
        }
        if (failures.size() > MAX_STEPS_PER_CASE) {
            text.append("  and ").append(failures.size() - MAX_STEPS_PER_CASE).append(" more in this case\n");
        }
        return text.toString();
    }

    static String headline(Failure failure) {
        return failure.verdict().words() + " in " + inWords(failure.protocols())
                + (failure.recordWith() == null ? "" : ", likely a version difference")
                + (failure.detail().isEmpty() ? "" : ": " + failure.detail());
    }

    static @Nullable String historyOf(Failure failure) {
        return failure.history().isEmpty() ? null : String.join("\n", failure.history());
    }

    static String inWords(List<Protocol> protocols) {
        return protocols.stream().map(Protocol::name).collect(Collectors.joining(" and "));
    }

    static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    public void begin(@Nullable String reference) {
        targets.forEach(target -> out.println("target     " + target));
        out.println("reference  " + (reference == null ? "none: checking against the recorded replies" : reference));
        out.flush();
    }

    public void add(CaseResult result) {
        for (int target = 0; target < targets.size(); target++) {
            CaseResult.TargetResult targetResult = result.targetResults().get(target);
            if (targetResult.status() != CaseResult.Status.FAILED) {
                continue;
            }
            if (++failedCases <= MAX_CASES_IN_FULL) {
                out.println();
                out.println("FAIL " + result.name() + on(target));
                describe(result, targetResult.failures()).lines().forEach(out::println);
            } else if (failedCases == MAX_CASES_IN_FULL + 1) {
                out.println();
                out.println(
                        "More cases fail. --html, --json and --junit report them all, and --command narrows the run.");
            }
            out.flush();
        }
    }

    public void end(Report report) {
        printErrata(report.errata());
        printFixed(report);
        out.println();
        String scope = count(report.results().size(), "case") + " in " + inWords(report.protocols());
        for (int target = 0; target < targets.size(); target++) {
            out.println(scope + on(target) + ": " + counts(report.tally(target))
                    + String.format(Locale.ROOT, " (%.1f s)", report.time().toMillis() / 1000.0));
        }
        out.flush();
    }

    static String counts(Report.Tally tally) {
        return tally.passed() + " passed, " + tally.failed() + " failed"
                + (tally.knownFailures() > 0 ? ", " + count(tally.knownFailures(), "known failure") : "")
                + (tally.skipped() > 0 ? ", " + tally.skipped() + " skipped" : "");
    }

    private void printErrata(List<CaseResult.Erratum> errata) {
        if (errata.isEmpty()) {
            return;
        }
        StringBuilder text =
                new StringBuilder("\nDoc errata (" + errata.size() + "): pages that disagree with real Redis\n");
        for (CaseResult.Erratum erratum : errata) {
            text.append("  " + erratum.file() + ":" + erratum.line() + ": " + erratum.step() + "\n");
            appendSide(text, "documented", erratum.documented());
            appendSide(text, "real", erratum.actual());
        }
        text.toString().lines().forEach(out::println);
    }

    private void printFixed(Report report) {
        for (int target = 0; target < targets.size(); target++) {
            if (report.tally(target).fixed() > 0) {
                out.println();
                out.println("Known failures that now pass" + on(target) + ", and can leave the list:");
            }
            for (CaseResult result : report.results()) {
                if (result.targetResults().get(target).status() == CaseResult.Status.FIXED) {
                    out.println("  " + result.file() + ": " + result.name());
                }
            }
        }
    }

    private String on(int target) {
        return targets.size() == 1 ? "" : " on " + targets.get(target);
    }

    private static void appendSide(StringBuilder text, String label, @Nullable String side) {
        if (side != null) {
            String lead = "    %-12s".formatted(label);
            text.append(lead + side.replace("\n", "\n" + " ".repeat(lead.length())) + "\n");
        }
    }
}
