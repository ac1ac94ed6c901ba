package dev.understudy.proxy.internal.report;

import static dev.understudy.proxy.internal.report.Figures.count;
import static dev.understudy.proxy.internal.report.Figures.duration;
import static dev.understudy.proxy.internal.report.Figures.number;
import static dev.understudy.proxy.internal.report.Figures.percent;
import static dev.understudy.proxy.internal.report.Figures.some;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Coverage;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.Period;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.findings.ScriptCounts;
import dev.understudy.proxy.internal.findings.Severity;
import dev.understudy.proxy.internal.findings.Summary;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Whether the shadow behaves like the primary, as far as one run shows.
 *
 * @param why sentences for people, the deciding one first
 * @param dataCommands the calls that the verdict needs evidence of
 * @param minConclusive the share of them that must be conclusive for the servers to agree
 * @param couldNotTell whether the run shows too little to pass, even if nobody reads the verdict
 */
public record Verdict(
        Answer answer,
        List<String> why,
        long dataCommands,
        long conclusive,
        BigDecimal minConclusive,
        boolean couldNotTell) {

    public static final double DEFAULT_MIN_CONCLUSIVE = 0.9;
    private static final int MAX_NAMES = 8;

    /** The labels appear in the API: never rename one. */
    public enum Answer implements Labelled {
        AGREES,
        DIFFERS,
        NOT_ENOUGH_EVIDENCE
    }

    public static Verdict of(Evidence evidence) {
        Double demanded = evidence.config().minConclusive();
        BigDecimal least = BigDecimal.valueOf(demanded == null ? DEFAULT_MIN_CONCLUSIVE : demanded);
        long owed = evidence.ofData(Coverage::owed);
        long conclusive = evidence.ofData(Coverage::conclusive);
        boolean tooFew = least.multiply(BigDecimal.valueOf(owed)).compareTo(BigDecimal.valueOf(conclusive)) > 0;
        boolean lost = wasMostlyLost(evidence, owed);

        ReplayFacts replay = evidence.replay();
        boolean partial = replay != null && !replay.complete();
        List<String> why = new ArrayList<>(differences(evidence));
        Answer answer = !why.isEmpty()
                ? Answer.DIFFERS
                : lost || partial || tooFew || conclusive == 0 ? Answer.NOT_ENOUGH_EVIDENCE : Answer.AGREES;
        if (lost) {
            why.add(outage(evidence));
        }
        if (partial) {
            why.add("Only part of the recorded traffic was played.");
        }
        if (owed == 0) {
            why.add("No data command has been compared.");
        } else {
            why.add((answer == Answer.AGREES ? "No difference was found, and " : "")
                    + percent(conclusive, owed) + " of " + count(owed, "data command")
                    + (owed == 1 ? " was" : " were") + " conclusive"
                    + (tooFew ? ", where agreement needs " + percent(least) + "." : "."));
        }
        if (tooFew) {
            why.add(chiefObstacle(evidence));
        }
        if (!lost && !evidence.period().shadowLost().isZero()) {
            why.add(outage(evidence));
        }
        why.addAll(reservations(evidence));
        why.addAll(replay == null ? List.of() : replay.notes());
        boolean couldNotTell = lost || partial || conclusive == 0 || (tooFew && demanded != null);
        return new Verdict(answer, why, owed, conclusive, least, couldNotTell);
    }

    /** By the clock, or by the traffic: an outage of a minute may cover the only busy one. */
    private static boolean wasMostlyLost(Evidence evidence, long owed) {
        Period period = evidence.period();
        return period.shadowLost().multipliedBy(2).compareTo(period.length()) > 0
                || 2 * evidence.ofData(command -> command.count(Reason.SHADOW_DOWN)) > owed;
    }

    private static List<String> differences(Evidence evidence) {
        List<String> sentences = new ArrayList<>();
        List<Summary.Group> groups = evidence.groupsBySeverity();
        if (!groups.isEmpty()) {
            boolean onlyWording = Severity.of(groups.get(0).kind()) == Severity.LOW;
            List<String> commands =
                    groups.stream().map(Summary.Group::command).distinct().toList();
            sentences.add(count(groups.stream().mapToLong(Summary.Group::count).sum(), "command") + " mismatched"
                    + (onlyWording ? ", only in the wording of errors: " : ": ") + some(commands, MAX_NAMES) + ".");
        }
        DatasetReport dataset = evidence.dataset();
        if (dataset != null && dataset.mismatched() > 0) {
            sentences.add(
                    "A comparison of the datasets found a difference in " + count(dataset.mismatched(), "key") + ".");
        }
        InitialData initial = evidence.initialData();
        if (initial != null && initial.differed() > 0) {
            sentences.add("The data that the shadow started with differed in " + count(initial.differed(), "key")
                    + ", before any command ran.");
        }
        return sentences;
    }

    private static String outage(Evidence evidence) {
        Period period = evidence.period();
        return "The shadow was lost for " + duration(period.shadowLost()) + " of " + duration(period.length())
                + ", and missed " + count(evidence.count(Reason.SHADOW_DOWN), "command") + ".";
    }

    private static String chiefObstacle(Evidence evidence) {
        ToLongFunction<Reason> calls = reason -> evidence.ofData(command -> command.count(reason));
        Reason chief = Stream.of(Reason.values())
                .filter(Coverage::isOwed)
                .max(Comparator.comparingLong(calls))
                .orElseThrow();
        return "The chief cause is " + chief.label() + " (" + number(calls.applyAsLong(chief)) + "). " + chief.meaning()
                + ".";
    }

    /** What a reader must know before trusting any of the three answers. */
    private static List<String> reservations(Evidence evidence) {
        List<String> sentences = new ArrayList<>();
        List<String> commands = evidence.commandsNeverConclusive().stream()
                .map(Coverage::command)
                .toList();
        if (!commands.isEmpty()) {
            sentences.add("These commands were never conclusive: " + String.join(", ", commands) + ".");
        }
        List<String> scripts = evidence.scriptsNeverConclusive().stream()
                .map(ScriptCounts::name)
                .toList();
        if (!scripts.isEmpty()) {
            sentences.add("These scripts were never conclusive: " + String.join(", ", scripts) + ".");
        }
        long unknown = evidence.summary().scripts().stream()
                .filter(ScriptCounts::textUnknown)
                .count();
        if (unknown > 0) {
            sentences.add("The text of " + count(unknown, "script") + " is unknown: give --scripts"
                    + (evidence.replay() == null ? " or --ask-for-scripts." : "."));
        }
        if (evidence.count(Reason.IGNORED) > 0) {
            sentences.add("Ignore rules accepted " + count(evidence.count(Reason.IGNORED), "difference") + ".");
        }
        if (evidence.count(Reason.NOT_SAMPLED) > 0) {
            sentences.add("The sample left out " + count(evidence.count(Reason.NOT_SAMPLED), "command") + ".");
        }
        return sentences;
    }
}
