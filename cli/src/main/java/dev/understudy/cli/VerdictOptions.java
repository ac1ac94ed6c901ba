package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.ExitSummary;
import dev.understudy.proxy.internal.report.ReportFormat;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.spec.internal.fixture.Disk;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what a verdict needs, and where its report goes. */
final class VerdictOptions {
    private static final Pattern SHARE = Pattern.compile("(\\d{1,3}(?:\\.\\d{0,9})?|\\.\\d{1,9}) ?(%?)");

    @Option(
            names = "--min-conclusive",
            paramLabel = "SHARE",
            description = "The share of data commands that must be conclusive for the servers to agree, such as 0.99 or"
                    + " 99%%. Default: " + Verdict.DEFAULT_MIN_CONCLUSIVE + ".")
    private @Nullable String minConclusive;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description = "At the end, write the verdict and its evidence to this .html or .json file.")
    private @Nullable Path report;

    /** Null unless it was given. */
    @Nullable
    Double minConclusive() {
        if (minConclusive == null) {
            return null;
        }
        Matcher share = SHARE.matcher(minConclusive.strip());
        double value = share.matches()
                ? new BigDecimal(share.group(1))
                        .movePointLeft(share.group(2).isEmpty() ? 0 : 2)
                        .doubleValue()
                : Double.NaN;
        if (!(value <= 1)) {
            throw new CannotRunException(
                    "--min-conclusive must be from 0 to 1, or from 0% to 100%, not '" + minConclusive + "'");
        }
        return value;
    }

    /** Refuses, before a run of perhaps days, a report that could not be written at its end. */
    void checkReport(@Nullable Path log) {
        if (report == null) {
            return;
        }
        formatOf(report);
        if (log != null
                && log.toAbsolutePath()
                        .normalize()
                        .equals(report.toAbsolutePath().normalize())) {
            throw new CannotRunException("--report and --log cannot both go to " + report);
        }
        Disk.requireWritable(report);
    }

    /** Prints the summary, and writes the report. Close the findings first. */
    Verdict conclude(Findings findings, Consumer<String> out) {
        Evidence evidence = Evidence.of(findings);
        out.accept("\n" + ExitSummary.of(evidence).stripTrailing());
        if (report != null) {
            Disk.write(report, formatOf(report).write(evidence));
            out.accept("\nReport: " + report);
        }
        return Verdict.of(evidence);
    }

    private static ReportFormat formatOf(Path file) {
        ReportFormat format = ReportFormat.of(file);
        if (format == null) {
            throw new CannotRunException("--report must name a file that ends in .html or .json, not '" + file + "'");
        }
        return format;
    }
}
