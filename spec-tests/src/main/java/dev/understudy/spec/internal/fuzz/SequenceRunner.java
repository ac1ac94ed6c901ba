package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Runs sequences on both servers, each from empty, and compares the replies and the data that is left. */
final class SequenceRunner {
    /** What one sequence showed. */
    record Round(int compared, List<Divergence> divergences) {
        Optional<Divergence> find(String signature) {
            return divergences.stream()
                    .filter(divergence -> divergence.signature().equals(signature))
                    .findFirst();
        }
    }

    /** The target no longer accepts connections or answers PING. */
    static final class TargetDown extends IOException {
        private static final long serialVersionUID = 1L;

        private final transient Sequence sequence;

        TargetDown(Sequence sequence, int answered, IOException cause) {
            super(
                    cause.getMessage() + " after " + answered + " of "
                            + sequence.commands().size() + " replies",
                    cause);
            this.sequence = sequence;
        }

        Sequence sequence() {
            return sequence;
        }
    }

    private final FuzzedServer reference;
    private final FuzzedServer target;
    private final CommandCatalog catalog;
    private final Duration clockSkew;

    SequenceRunner(FuzzedServer reference, FuzzedServer target, CommandCatalog catalog, Protocol protocol) {
        this.reference = reference;
        this.target = target;
        this.catalog = catalog;
        this.clockSkew = clockSkew(reference, target, protocol);
    }

    /**
     * @throws TargetDown if the target died
     * @throws IOException if the reference failed
     */
    Round run(Sequence sequence) throws IOException {
        return run(sequence, true);
    }

    /** Comparing the data takes most of a short sequence's time, and is of no use in looking for a wrong reply. */
    Round run(Sequence sequence, boolean withData) throws IOException {
        long start = System.nanoTime();
        List<Reply> expected = new ArrayList<>();
        List<Reply> actual = new ArrayList<>();
        IOException failure = null;
        reference.empty(sequence.protocol());
        reference.send(sequence);
        try {
            target.empty(sequence.protocol());
            target.send(sequence);
            target.receive(sequence, actual);
        } catch (IOException e) {
            failure = e;
        }
        reference.receive(sequence, expected);
        if (failure != null) {
            return targetFailed(sequence, actual.size(), failure);
        }
        Duration lag = clockSkew.plusNanos(System.nanoTime() - start);
        SequenceComparison comparison = new SequenceComparison(catalog, lag);
        comparison.examine(sequence.commands(), expected, actual);
        List<Divergence> divergences = new ArrayList<>(comparison.divergences());
        try {
            if (withData && comparison.dataMustMatch()) {
                new DatasetComparison(reference.connection(sequence.protocol()), target.connection(sequence.protocol()))
                        .differences(lag).stream()
                                .min(Comparator.comparing(DatasetComparison.Finding::describe))
                                .ifPresent(key -> divergences.add(new Divergence.InData(key)));
            }
        } catch (IOException e) {
            if (!reference.isAlive()) {
                throw e;
            }
            return targetFailed(sequence, comparison.compared(), e);
        }
        return new Round(comparison.compared(), divergences);
    }

    private Round targetFailed(Sequence sequence, int answered, IOException failure) throws TargetDown {
        if (!target.isAlive()) {
            throw new TargetDown(sequence, answered, failure);
        }
        return new Round(answered, List.of(new Divergence.NoReply(String.valueOf(failure.getMessage()))));
    }

    /** How far apart the two clocks are, beyond what the time between the two questions explains. */
    private static Duration clockSkew(FuzzedServer one, FuzzedServer other, Protocol protocol) {
        long before = one.clockMillis(protocol);
        long between = other.clockMillis(protocol);
        long after = one.clockMillis(protocol);
        boolean agree = Math.min(before, between) < 0 || (before <= between && between <= after);
        return Duration.ofMillis(agree ? 0 : Math.max(Math.abs(between - before), Math.abs(between - after)));
    }
}
