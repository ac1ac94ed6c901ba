package dev.understudy.proxy.internal.report;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Coverage;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.Period;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.findings.ScriptCounts;
import dev.understudy.proxy.internal.findings.Severity;
import dev.understudy.proxy.internal.findings.Summary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * The findings at one moment, from which a verdict and a report are made.
 *
 * @param dataset null if the datasets were not compared
 * @param initialData null if the shadow started empty
 * @param replay null unless the traffic was a recording's
 */
public record Evidence(
        String primary,
        String shadow,
        FindingsConfig config,
        Period period,
        Summary summary,
        List<Coverage> coverage,
        @Nullable DatasetReport dataset,
        @Nullable InitialData initialData,
        @Nullable ReplayFacts replay,
        Histogram primaryNanos,
        Histogram shadowNanos) {

    public static Evidence of(Findings findings) {
        // Read before the summary, so that a mismatch is never conclusive here and missing there.
        List<Coverage> coverage = findings.coverage();
        return new Evidence(
                findings.primary(),
                findings.shadow(),
                findings.config(),
                findings.period(),
                findings.summary(),
                coverage,
                findings.dataset(),
                findings.initialData(),
                findings.replayFacts(),
                findings.primaryLatency().histogram(),
                findings.shadowLatency().histogram());
    }

    /** By command. Only a replay that kept a pace has any. */
    SortedMap<String, ReplayFacts.Timing> timings() {
        return replay == null ? new TreeMap<>() : replay.timings();
    }

    /** A figure, summed over the data commands. */
    long ofData(ToLongFunction<Coverage> figure) {
        return coverage.stream().filter(Coverage::isData).mapToLong(figure).sum();
    }

    long count(Reason reason) {
        return summary.reasons().getOrDefault(reason, 0L);
    }

    /** What is known of the shadow's data apart from a comparison of the datasets, in sentences. */
    List<String> dataNotes() {
        List<String> sentences = new ArrayList<>();

        long total = summary.gauges().getOrDefault(Gauge.PASS_KEYS_TOTAL, 0L);
        if (total > 0) {
            sentences.add("The pass over all keys has reached "
                    + Figures.number(summary.gauges().getOrDefault(Gauge.PASS_KEYS_DONE, 0L)) + " of about "
                    + Figures.number(total) + ".");
        }
        if (initialData != null) {
            sentences.add(
                    "The shadow started with data. Of the keys looked at so far, " + Figures.number(initialData.equal())
                            + " proved equal and " + Figures.number(initialData.differed()) + " differed, counting "
                            + Figures.number(initialData.missing()) + " that it lacked.");
        }
        return sentences;
    }

    /** The gravest first, and then the most frequent. */
    List<Summary.Group> groupsBySeverity() {
        return summary.groups().stream()
                .sorted(Comparator.comparing(group -> Severity.of(group.kind())))
                .toList();
    }

    List<Coverage> commandsNeverConclusive() {
        return coverage.stream()
                .filter(command -> command.isData() && command.conclusive() == 0)
                .toList();
    }

    List<ScriptCounts> scriptsNeverConclusive() {
        return summary.scripts().stream()
                .filter(script -> script.conclusive() == 0)
                .toList();
    }

    /** The ignore rules, as the flags that gave them. */
    List<String> ignoreFlags() {
        IgnoreRules rules = config.ignore();
        return Stream.of(
                        rules.commands().stream().map(rule -> "--ignore-command " + rule),
                        rules.keyPatterns().stream().map(rule -> "--ignore-key " + rule),
                        rules.kinds().stream().map(rule -> "--ignore-kind " + rule))
                .flatMap(Function.identity())
                .toList();
    }
}
