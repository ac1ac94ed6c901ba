package dev.understudy.proxy.internal.report;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.findings.Summary.Group;
import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.StringJoiner;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What is printed when a run ends. The verdict comes last, where the eye is. */
public final class ExitSummary {
    private static final int MAX_GROUPS = 20;
    private static final int MAX_KEYS = 5;
    private static final int MAX_EXAMPLE_LENGTH = 60;

    private final StringBuilder text = new StringBuilder();

    private ExitSummary() {}

    /** The lines, each with its newline. Close the findings first, so that the log's figures are final. */
    public static String of(Evidence evidence) {
        Summary summary = evidence.summary();
        ExitSummary out = new ExitSummary();
        out.line("%,d commands; primary %s, shadow %s", summary.commands(), evidence.primary(), evidence.shadow());
        for (Status status : Status.values()) {
            out.share(status.label(), summary.counts().of(status), summary, reasons(summary, status));
        }
        out.share("pending", summary.pending(), summary, "");
        out.groups(evidence.groupsBySeverity());
        out.timings(evidence.timings());
        out.dataset(evidence.dataset());
        evidence.dataNotes().forEach(note -> out.line("%n%s", note));
        InitialData initial = evidence.initialData();
        out.keys(initial == null ? List.of() : initial.samples());
        FindingsConfig.Log log = evidence.config().log();
        if (log != null) {
            out.line("%nLog %s: %,d written, %,d lost", log.file(), summary.linesLogged(), summary.linesLost());
        }
        Verdict verdict = Verdict.of(evidence);
        out.line("%nVerdict: %s", verdict.answer().label());
        verdict.why().forEach(sentence -> out.line("  %s", sentence));
        return out.text.toString();
    }

    private void share(String label, long count, Summary summary, String remark) {
        // Rounded down, so that 100% means every command.
        double percent = Math.floor(10_000.0 * count / Math.max(1, summary.commands())) / 100;
        line("  %-12s %,13d %6.2f%%  %s", label, count, percent, remark);
    }

    private static String reasons(Summary summary, Status status) {
        StringJoiner reasons = new StringJoiner(", ");
        summary.reasons().forEach((reason, count) -> {
            if (reason.status() == status) {
                reasons.add(String.format(Locale.ROOT, "%s %,d", reason.label(), count));
            }
        });
        return reasons.toString();
    }

    private void groups(List<Group> groups) {
        if (groups.isEmpty()) {
            return;
        }
        line("%nMismatches, the gravest first:");
        groups.stream()
                .limit(MAX_GROUPS)
                .forEach(group ->
                        line("  %,9d  %-16s %-16s %s", group.count(), group.command(), group.kind(), example(group)));
        if (groups.size() > MAX_GROUPS) {
            line("  and %d more groups", groups.size() - MAX_GROUPS);
        }
    }

    private void timings(SortedMap<String, ReplayFacts.Timing> timings) {
        if (!timings.isEmpty()) {
            line("%n%-26s %9s  %-19s  %s", "Latency in milliseconds", "timed", "primary p50, p99", "shadow p50, p99");
        }
        timings.forEach((command, timing) -> {
            Histogram primary = timing.reference().histogram();
            line(
                    "  %-24s %,9d  %-19s  %s",
                    command,
                    primary.getTotalCount(),
                    quantiles(primary),
                    quantiles(timing.target().histogram()));
        });
    }

    private static String quantiles(Histogram nanos) {
        return String.format(
                Locale.ROOT, "%7.3f %8.3f", nanos.getValueAtPercentile(50) / 1e6, nanos.getValueAtPercentile(99) / 1e6);
    }

    private void dataset(@Nullable DatasetReport dataset) {
        if (dataset != null) {
            line(
                    "%nKeys in the dataset comparison: %,d matched, %,d differed, %,d inconclusive",
                    dataset.matched(), dataset.mismatched(), dataset.inconclusive());
            keys(dataset.samples());
        }
    }

    private void keys(List<DatasetReport.DifferingKey> keys) {
        keys.stream()
                .limit(MAX_KEYS)
                .forEach(key ->
                        line("  db %d  %s  %s", key.database(), shortened(CliQuoting.quote(key.key())), key.detail()));
    }

    private static String example(Group group) {
        if (!group.keyPattern().isEmpty()) {
            return group.keyPattern();
        }
        String command = group.samples().isEmpty()
                ? ""
                : CliQuoting.join(group.samples().get(0).mismatch().command());
        return shortened(command);
    }

    private static String shortened(String text) {
        return text.length() <= MAX_EXAMPLE_LENGTH ? text : text.substring(0, MAX_EXAMPLE_LENGTH) + "...";
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not among our dependencies.
    private void line(String format, Object... arguments) {
        text.append(String.format(Locale.ROOT, format, arguments).stripTrailing())
                .append(System.lineSeparator());
    }
}
