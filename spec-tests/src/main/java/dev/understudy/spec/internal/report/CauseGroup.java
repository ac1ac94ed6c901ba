package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Cause;
import dev.understudy.spec.internal.check.Failure;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The cases that fail on one target for one cause, with the shortest of their failures as an example. */
record CauseGroup(Cause cause, List<CaseResult> cases, CaseResult exampleCase, Failure example) {
    private static final int EXAMPLE_WIDTH = 90;

    private record Occurrence(CaseResult result, Failure failure) {
        int length() {
            return failure.step().length()
                    + failure.sides().target().length()
                    + String.join("", failure.history()).length();
        }
    }

    /** The worst first: by kind, and then by the number of cases. */
    static List<CauseGroup> of(List<CaseResult> results, int target) {
        Map<Cause, List<Occurrence>> byCause = results.stream()
                .flatMap(result -> result.targetResults().get(target).failures().stream()
                        .map(failure -> new Occurrence(result, failure)))
                .filter(each -> !each.failure().cause().equals(Cause.CONSEQUENCE))
                .collect(Collectors.groupingBy(
                        each -> causeOf(each.failure()), LinkedHashMap::new, Collectors.toList()));
        return byCause.entrySet().stream()
                .map(entry -> of(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparing((CauseGroup group) -> group.cause.kind())
                        .thenComparing(group -> -group.cases.size()))
                .toList();
    }

    static Map<Cause.Kind, List<CauseGroup>> byKind(List<CauseGroup> groups) {
        return groups.stream()
                .collect(Collectors.groupingBy(group -> group.cause.kind(), TreeMap::new, Collectors.toList()));
    }

    /** Such as "Wording: 3 causes in 40 cases". */
    static String heading(Cause.Kind kind, List<CauseGroup> groups) {
        long cases = groups.stream()
                .flatMap(group -> group.cases.stream())
                .map(result -> result.file() + result.name())
                .distinct()
                .count();
        return kind.title() + ": " + TextReport.count(groups.size(), "cause") + " in "
                + TextReport.count((int) cases, "case");
    }

    String place() {
        return exampleCase.placeOf(example);
    }

    /** The example on one line. */
    String brief() {
        if (example.step().equals(Failure.AT_THE_END)) {
            return oneLine(example.detail());
        }
        Failure.Sides sides = example.sides();
        String wanted = sides.expected() == null ? sides.reference() : sides.expected();
        return oneLine(example.step()) + "  gave  " + oneLine(example.oddSide())
                + (wanted == null || cause.kind() == Cause.Kind.CRASH ? "" : "  not  " + oneLine(wanted));
    }

    private static CauseGroup of(Cause cause, List<Occurrence> all) {
        // A fixture can be read, and a generated case cannot.
        Occurrence shortest = Collections.min(
                all,
                Comparator.comparing((Occurrence each) -> each.failure().line() == 0)
                        .thenComparing(Occurrence::length));
        return new CauseGroup(
                cause, all.stream().map(Occurrence::result).distinct().toList(), shortest.result(), shortest.failure());
    }

    private static Cause causeOf(Failure failure) {
        Cause cause = failure.cause();
        return failure.verdict() == Failure.Verdict.TARGET_DIFFERS
                ? cause
                : new Cause(cause.kind(), cause.subject(), "on the reference, " + cause.summary());
    }

    /** Without the lines that only point at or spell out the one above. */
    private static String oneLine(String printed) {
        String line = printed.lines()
                .map(String::strip)
                .filter(each -> !each.startsWith("^") && !each.startsWith("bits "))
                .collect(Collectors.joining(" "));
        return line.length() <= EXAMPLE_WIDTH ? line : line.substring(0, EXAMPLE_WIDTH) + "...";
    }
}
