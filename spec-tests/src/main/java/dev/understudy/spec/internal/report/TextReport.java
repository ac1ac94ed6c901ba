package dev.understudy.spec.internal.report;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.fixture.Printable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints a run as it goes: what runs and the first failures, and at the end the causes, the scores and the counts. */
public final class TextReport {
    private static final int MAX_STEPS_PER_CASE = 4;
    /** Failures are printed as they come up to this many lines. The rest wait, and are printed at the end if they are few. */
    private static final int LINES_AT_ONCE = 50;

    private static final int LINES_AT_THE_END = 100;
    private static final int CAUSES_PER_KIND = 8;
    private static final int MAX_REASONS = 6;
    private static final int SUBJECTS_WIDTH = 200;

    private static final String BOLD = "1";
    private static final String FAINT = "2";
    private static final String RED = "31";
    private static final String GREEN = "32";

    /** A verbose report has every failure and cause, however many there are. */
    public record Style(boolean verbose, boolean colour) {
        public static final Style PLAIN = new Style(false, false);
    }

    private final PrintWriter out;
    private final List<String> targets;
    private final Style style;
    private final List<String> heldBack = new ArrayList<>();
    private int linesPrinted;
    private int casesHeldBack;

    public TextReport(PrintWriter out, List<String> targets, Style style) {
        this.out = out;
        this.targets = targets;
        this.style = style;
    }

    /** A case's failures, each with the three sides. */
    public static String describe(CaseResult result, List<Failure> failures) {
        StringBuilder text = new StringBuilder();
        for (Failure failure : failures.subList(0, Math.min(failures.size(), MAX_STEPS_PER_CASE))) {
            text.append("  " + result.placeOf(failure) + ": " + failure.step() + "\n");
            text.append("  ").append(headline(failure)).append('\n');
            appendSide(text, "after", historyOf(failure));
            appendSide(text, "expected", failure.sides().expected());
            appendSide(text, "target", failure.sides().target());
            appendSide(text, "reference", failure.sides().reference());
            appendSide(text, "its log", logOf(failure));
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

    static @Nullable String logOf(Failure failure) {
        return failure.log().isEmpty() ? null : String.join("\n", failure.log());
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
            List<String> lines = new ArrayList<>(List.of("", paint(RED, "FAIL") + " " + result.name() + on(target)));
            describe(result, targetResult.failures()).lines().forEach(lines::add);
            if (style.verbose() || linesPrinted < LINES_AT_ONCE) {
                lines.forEach(out::println);
                linesPrinted += lines.size();
            } else {
                heldBack.addAll(lines);
                casesHeldBack++;
            }
            out.flush();
        }
    }

    public void end(Report report) {
        if (heldBack.size() <= LINES_AT_THE_END) {
            heldBack.forEach(out::println);
            printErrata(report.errata());
        } else {
            out.println();
            out.println(count(casesHeldBack, "more case")
                    + " failed. --verbose, --html and --json show them all, and --command narrows the run.");
        }
        printFixed(report);
        report.migrations().values().forEach(migration -> {
            out.println();
            out.println(paint(BOLD, MigrationText.title(migration)));
            MigrationText.lines(migration, style.verbose()).forEach(out::println);
        });
        for (int target = 0; target < targets.size(); target++) {
            printCauses(report, target);
            printReasons(report, target);
        }
        out.println();
        String scope = count(report.results().size(), "case") + " in " + inWords(report.protocols());
        for (int target = 0; target < targets.size(); target++) {
            Report.Tally tally = report.tally(target);
            out.println("Score" + on(target) + ": " + Score.atEachLevel(report.results(), target));
            out.println(scope + on(target) + ": "
                    + paint(tally.failed() + tally.notRun() > 0 ? RED : GREEN, counts(tally))
                    + String.format(Locale.ROOT, " (%.1f s)", report.time().toMillis() / 1000.0));
        }
        out.flush();
    }

    static String counts(Report.Tally tally) {
        return tally.passed() + " passed, " + tally.failed() + " failed"
                + (tally.knownFailures() > 0 ? ", " + count(tally.knownFailures(), "known failure") : "")
                + (tally.skipped() > 0 ? ", " + tally.skipped() + " skipped" : "")
                + (tally.notRun() > 0 ? ", " + tally.notRun() + " not run" : "");
    }

    private void printCauses(Report report, int target) {
        List<CaseResult> failed = report.results().stream()
                .filter(result -> result.targetResults().get(target).status() == CaseResult.Status.FAILED)
                .toList();
        CauseGroup.byKind(CauseGroup.of(failed, target)).forEach((kind, groups) -> {
            out.println();
            out.println(paint(BOLD, CauseGroup.heading(kind, groups) + on(target)));
            int shown = style.verbose() ? groups.size() : Math.min(groups.size(), CAUSES_PER_KIND);
            for (CauseGroup group : groups.subList(0, shown)) {
                out.println("%5d  %s  %s"
                        .formatted(
                                group.cases().size(), group.cause().words(), paint(FAINT, "(" + group.place() + ")")));
                out.println("         " + group.brief());
            }
            if (shown < groups.size()) {
                String subjects = groups.stream()
                        .skip(shown)
                        .map(group -> group.cause().subject())
                        .filter(subject -> !subject.isEmpty())
                        .distinct()
                        .collect(Collectors.joining(", "));
                out.println("       and " + (groups.size() - shown) + " more"
                        + (subjects.isEmpty() ? "" : ": " + Printable.of(subjects, SUBJECTS_WIDTH)));
            }
        });
    }

    private void printReasons(Report report, int target) {
        List<Map.Entry<String, Long>> reasons = report.reasons(target);
        if (reasons.isEmpty()) {
            return;
        }
        out.println();
        out.println(paint(BOLD, "Skipped or not run" + on(target)));
        int shown = style.verbose() ? reasons.size() : Math.min(reasons.size(), MAX_REASONS);
        reasons.subList(0, shown)
                .forEach(reason -> out.println("%5d  %s".formatted(reason.getValue(), reason.getKey())));
        if (shown < reasons.size()) {
            out.println("%5d  for other reasons"
                    .formatted(reasons.stream()
                            .skip(shown)
                            .mapToLong(Map.Entry::getValue)
                            .sum()));
        }
    }

    private String paint(String code, String text) {
        return style.colour() ? "\033[" + code + "m" + text + "\033[0m" : text;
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
