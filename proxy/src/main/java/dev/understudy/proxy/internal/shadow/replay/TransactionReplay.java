package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.shadow.connection.ReplyHandler;
import dev.understudy.resp.internal.ProtocolException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A transaction, replayed in one piece where its EXEC ran. Each result is judged as its command would be alone, and
 * counts under that command. However many replies one fault spoils, it yields one mismatch.
 */
final class TransactionReplay implements ReplyHandler {
    private static final Outcome AFTER_FAULT = new NotComparable(Reason.ALREADY_REPORTED);

    private final JournalEntry.Transaction transaction;
    private final ReplayComparison comparison;
    private final ScriptComparison scripts;
    private final TrustUpdater updater;
    private final MismatchReporter reporter;
    /** MULTI and each command after it, with the reply that it had on being queued. */
    private final List<Replay> queueing = new ArrayList<>();
    /** The commands that ran, each with its result, by their place in {@link #queueing}. */
    private final SortedMap<Integer, Replay> results = new TreeMap<>();

    /** Those of them whose results are reported. */
    private final Map<Integer, Replay> wrongResults = new HashMap<>();

    private final Exchange end;
    private final boolean ran;
    /** A watched key was changed. Only the primary can know that, so the shadow is told to discard. */
    private final boolean aborted;

    private boolean wellFormed = true;

    TransactionReplay(
            JournalEntry.Transaction transaction,
            ReplayComparison comparison,
            ScriptComparison scripts,
            TrustUpdater updater,
            MismatchReporter reporter) {
        this.transaction = transaction;
        this.comparison = comparison;
        this.scripts = scripts;
        this.updater = updater;
        this.reporter = reporter;
        end = transaction.end();
        aborted = end.isNull();
        ran = !aborted && FrameReader.startsWith(end.reply(), "*");
        pairCommandsWithResults();
    }

    boolean isWellFormed() {
        return wellFormed;
    }

    /** Each as it was queued, and then each as it ran. */
    List<Exchange> exchanges() {
        return Stream.concat(
                        transaction.exchanges().stream(),
                        results.values().stream().map(Replay::exchange))
                .toList();
    }

    /** The commands that the primary ran. */
    Collection<Replay> results() {
        return results.values();
    }

    List<byte[][]> commands() {
        return Stream.concat(
                        IntStream.range(0, queueing.size())
                                .mapToObj(i ->
                                        results.getOrDefault(i, queueing.get(i)).sent()),
                        Stream.<byte[][]>of(aborted ? Commands.DISCARD : end.command()))
                .toList();
    }

    @Override
    public boolean settle(List<byte[]> replies, long now) {
        long mark = reporter.mark();
        List<Outcome> outcomes = new ArrayList<>();
        for (int i = 0; i < queueing.size(); i++) {
            boolean faulted = i > 0 && !(outcomes.get(i - 1) instanceof Outcome.Match);
            outcomes.add(
                    faulted
                            ? AFTER_FAULT
                            : ReplayComparison.compareForm(queueing.get(i).expected(), replies.get(i)));
        }
        byte[] last = received(replies.get(queueing.size()));
        Outcome ending;
        if (outcomes.get(outcomes.size() - 1) instanceof Outcome.Match) {
            ending = compareEnd(last, outcomes, now);
        } else {
            // The shadow may have run all of it, some of it or none.
            gapsOf(ran ? results.values() : queueing).forEach(updater::enterGap);
            leaveOpen(outcomes, Reason.ALREADY_REPORTED);
            ending = AFTER_FAULT;
        }
        for (int i = 0; i < queueing.size(); i++) {
            Replay result = wrongResults.get(i);
            if (result != null && outcomes.get(i) instanceof Difference fault) {
                reporter.reportResult(
                        result.exchange(),
                        new Replay(end, end.command(), expectedEnd()),
                        List.copyOf(results.values()),
                        last,
                        fault,
                        mark);
            } else {
                reporter.report(queueing.get(i), List.of(), replies.get(i), outcomes.get(i), mark);
            }
        }
        reportEnd(last, ending, mark);
        return ending instanceof Difference || ending.equals(AFTER_FAULT);
    }

    @Override
    public void drop() {
        transaction.count(Reason.SHADOW_DOWN);
    }

    @Override
    public void garbled(ProtocolException cause) {
        queueing.forEach(queued -> queued.exchange().count(Reason.SHADOW_DOWN));
        reportEnd(FrameReader.error(String.valueOf(cause.getMessage())), ReplayComparison.MALFORMED, reporter.mark());
    }

    /** The reply to EXEC, with each result as it is {@link Replay#received}. */
    private byte[] received(byte[] reply) {
        List<byte[]> frames = FrameReader.elements(reply);
        if (results.isEmpty() || frames.size() != results.size()) {
            return reply;
        }
        Iterator<byte[]> each = frames.iterator();
        return FrameReader.array(results.values().stream()
                .map(result -> result.received(each.next()))
                .toList());
    }

    private void pairCommandsWithResults() {
        List<Exchange> exchanges = transaction.exchanges();
        Iterator<byte[]> frames = FrameReader.elements(end.reply()).iterator();
        int database = end.database();
        for (Exchange queued : exchanges.subList(0, exchanges.size() - 1)) {
            byte[][] command = queued.command();
            if (ran && !queueing.isEmpty() && !queued.failed()) {
                wellFormed &= frames.hasNext();
                Exchange executed = queued.executedBy(end, database, wellFormed ? frames.next() : queued.reply());
                Replay result = Replay.of(executed);
                results.put(queueing.size(), result);
                command = result.command();
                if (executed.role() == SessionRole.SELECT && !executed.failed()) {
                    database = (int) Arguments.integer(command, 1, 0);
                }
            }
            queueing.add(new Replay(queued, command, queued.reply()));
        }
    }

    /** Gives each queued command the outcome of its result, and returns that of the EXEC or DISCARD itself. */
    private Outcome compareEnd(byte[] reply, List<Outcome> outcomes, long now) {
        if (aborted) {
            leaveOpen(outcomes, Reason.ABANDONED);
            return new NotComparable(Reason.CONNECTION_STATE);
        }
        List<byte[]> actual = FrameReader.elements(reply);
        if (results.isEmpty() || actual.size() != results.size()) {
            Outcome outcome = ReplayComparison.compareForm(expectedEnd(), reply);
            if (outcome instanceof Difference) {
                gapsOf(ran ? results.values() : queueing).forEach(updater::enterGap);
            }
            leaveOpen(outcomes, ran ? Reason.ALREADY_REPORTED : Reason.ABANDONED);
            return outcome;
        }
        Outcome ending = Outcome.MATCH;
        // Each record holds the whole transaction, so a thousand wrong results of one kind make one.
        Set<String> reported = new HashSet<>();
        int number = 0;
        for (Map.Entry<Integer, Replay> result : results.entrySet()) {
            ScriptCall call = result.getValue().call();
            byte[] frame = actual.get(number++);
            Outcome outcome = call == null
                    ? comparison.compare(result.getValue(), frame, now)
                    : scripts.compare(call, frame, now);

            if (outcome instanceof Difference fault) {
                boolean isNew = reported.add(result.getValue().exchange().type().name() + " " + fault.kind());
                outcome = isNew ? inResult(number, result.getValue(), fault, reply) : AFTER_FAULT;
                wrongResults.put(result.getKey(), result.getValue());
                ending = AFTER_FAULT;
            }
            outcomes.set(result.getKey(), outcome);
            ending = ending instanceof Outcome.Match ? outcome : ending;
        }
        return ending;
    }

    /** That both servers queued a command shows nothing of what it does. */
    private void leaveOpen(List<Outcome> outcomes, Reason reason) {
        for (int i = 1; i < queueing.size(); i++) {
            if (outcomes.get(i) instanceof Outcome.Match
                    && !queueing.get(i).exchange().failed()) {
                outcomes.set(i, new NotComparable(reason));
            }
        }
    }

    private static Outcome inResult(int number, Replay result, Difference fault, byte[] reply) {
        String detail = fault.detail() + " in result " + number + ", of "
                + result.exchange().type().name().toUpperCase(Locale.ROOT);
        try {
            FrameReader.decode(reply);
            return new Difference(fault.kind(), detail).restingOn(fault.basis());
        } catch (ProtocolException e) {
            return ReplayComparison.MALFORMED;
        }
    }

    private void reportEnd(byte[] actual, Outcome outcome, long mark) {
        boolean fault = outcome instanceof Difference;
        List<Replay> queued = ran ? List.copyOf(results.values()) : queueing.subList(1, queueing.size());
        reporter.report(
                new Replay(end, end.command(), fault ? expectedEnd() : end.reply()), queued, actual, outcome, mark);
    }

    /** The primary's reply, with the results of commands that were replayed as their effects. */
    private byte[] expectedEnd() {
        if (!ran) {
            return end.reply();
        }
        return FrameReader.array(results.values().stream().map(Replay::expected).toList());
    }

    private static List<JournalEntry.Gap> gapsOf(Collection<Replay> replays) {
        return replays.stream()
                .flatMap(replay -> Stream.ofNullable(replay.exchange().gap()))
                .toList();
    }
}
