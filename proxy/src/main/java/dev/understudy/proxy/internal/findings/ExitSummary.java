package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.proxy.internal.findings.Summary.Group;
import dev.understudy.resp.internal.CliQuoting;
import java.util.Locale;
import java.util.StringJoiner;

/** What the proxy prints when it stops. */
public final class ExitSummary {
    private static final int MAX_GROUPS = 20;
    private static final int MAX_EXAMPLE_LENGTH = 60;

    private final StringBuilder text = new StringBuilder();

    private ExitSummary() {}

    /** The lines, each with its newline. Close the findings first, so that the log's figures are final. */
    public static String of(Findings findings) {
        Summary summary = findings.summary();
        ExitSummary out = new ExitSummary();
        out.line("%,d commands; primary %s, shadow %s", summary.commands(), findings.primary(), findings.shadow());
        for (Status status : Status.values()) {
            out.share(status.label(), summary.counts().of(status), summary, reasons(summary, status));
        }
        out.share("pending", summary.pending(), summary, "");
        out.groups(summary);
        FindingsConfig.Log log = findings.config().log();
        if (log != null) {
            out.line("%nLog %s: %,d written, %,d lost", log.file(), summary.linesLogged(), summary.linesLost());
        }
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

    private void groups(Summary summary) {
        if (summary.groups().isEmpty()) {
            return;
        }
        line("%nMismatches:");
        summary.groups().stream()
                .limit(MAX_GROUPS)
                .forEach(group ->
                        line("  %,9d  %-16s %-14s %s", group.count(), group.command(), group.kind(), example(group)));
        if (summary.groups().size() > MAX_GROUPS) {
            line("  and %d more groups", summary.groups().size() - MAX_GROUPS);
        }
    }

    private static String example(Group group) {
        if (!group.keyPattern().isEmpty()) {
            return group.keyPattern();
        }
        String command = group.samples().isEmpty()
                ? ""
                : CliQuoting.join(group.samples().get(0).mismatch().command());
        return command.length() <= MAX_EXAMPLE_LENGTH ? command : command.substring(0, MAX_EXAMPLE_LENGTH) + "...";
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not among our dependencies.
    private void line(String format, Object... arguments) {
        text.append(String.format(Locale.ROOT, format, arguments).stripTrailing())
                .append(System.lineSeparator());
    }
}
