package dev.understudy.proxy.internal.report;

import static dev.understudy.proxy.internal.report.Figures.count;

import dev.understudy.proxy.internal.findings.DatasetReport;
import java.util.ArrayList;
import java.util.List;

/** What a run says nothing about. */
final class Untested {
    private static final List<String> ALWAYS = List.of(
            "Commands, options and data that this traffic did not use.",
            "What the shadow is not asked to decide: when a blocked client wakes, whether WATCH aborts a transaction,"
                    + " what SPOP pops, and what a user may do.",
            "Persistence, replication, failover, eviction, and the shadow's speed under many connections.");

    private Untested() {}

    static List<String> in(Evidence evidence) {
        List<String> sentences = new ArrayList<>();
        evidence.summary()
                .reasons()
                .forEach((reason, calls) -> sentences.add(count(calls, "command") + " "
                        + reason.status().label() + " as " + reason.label() + ". " + reason.meaning() + "."));
        DatasetReport dataset = evidence.dataset();
        if (dataset == null) {
            sentences.add("Data that no client read, since the datasets were not compared.");
        } else if (dataset.inconclusive() > 0) {
            sentences.add(
                    count(dataset.inconclusive(), "key") + " that the comparison of the datasets could not judge.");
        }
        sentences.addAll(ALWAYS);
        return sentences;
    }
}
