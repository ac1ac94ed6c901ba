package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import dev.understudy.spec.internal.play.DataProbe;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs sequences on both servers, each from empty, and compares the replies and the data that is left. */
final class SequenceRunner {
    /** How long the target gets, at first, to deliver what the reference has. A finding is tried with the timeout. */
    private static final Duration BRIEF_PATIENCE = Duration.ofMillis(50);

    /**
     * What one sequence showed.
     *
     * @param late whether it was cut short since a key may have expired before its turn
     * @param overlooked why the last replies differ and are no divergence, if so
     */
    record Round(
            int compared,
            List<Divergence> divergences,
            FixtureDraft draft,
            boolean late,
            @Nullable String overlooked) {
        Optional<Divergence> find(String signature) {
            return divergences.stream()
                    .filter(divergence -> divergence.signature().equals(signature))
                    .findFirst();
        }
    }

    /** The target no longer accepts connections or answers PING. */
    static final class TargetDown extends IOException {
        private static final long serialVersionUID = 1L;

        private final transient FuzzFinding finding;

        TargetDown(FuzzFinding finding, IOException cause) {
            super(finding.title(), cause);
            this.finding = finding;
        }

        FuzzFinding finding() {
            return finding;
        }
    }

    private final FuzzedServer reference;
    private final FuzzedServer target;
    private final CommandCatalog catalog;
    private final Duration clockSkew;
    private final DataProbe data;
    /** The latest sequence that the target was given. If the target dies between two, this one is to blame. */
    private Sequence latest;

    private FixtureDraft latestDraft = new FixtureDraft();

    /** @param notes hears of what the target lacks, as sentences without their subject */
    SequenceRunner(FuzzedServer reference, FuzzedServer target, Consumer<String> notes) throws IOException {
        this.catalog = CommandCatalog.read(reference.connection(Protocol.RESP2));
        target.player().limits().forEach(notes);
        target.player().findKeysWith(catalog);
        this.data = new DataProbe(reference.player(), target.player(), notes);
        data.calibrate(target.timeout());
        this.reference = reference;
        this.target = target;

        this.clockSkew = clockSkew(reference, target);
        this.latest = new Sequence(Protocol.RESP2, List.of());
    }

    /** The reference's commands. */
    CommandCatalog catalog() {
        return catalog;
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
        return run(sequence, withData, BRIEF_PATIENCE, false);
    }

    /** Quicker, but a target that dies may take the replies to earlier commands with it. */
    Round runPipelined(Sequence sequence) throws IOException {
        return run(sequence, true, BRIEF_PATIENCE, true);
    }

    /** Gives the target its whole timeout to deliver a push or wake a client. */
    Round runPatiently(Sequence sequence) throws IOException {
        return run(sequence, false, target.timeout(), false);
    }

    private Round run(Sequence sequence, boolean withData, Duration patience, boolean pipelined) throws IOException {
        Protocol protocol = sequence.protocol();
        reference.empty(protocol);
        try (FuzzClients trusted = new FuzzClients(reference, protocol);
                FuzzClients tested = new FuzzClients(target, protocol)) {
            Lockstep run = new Lockstep(trusted, tested, catalog, clockSkew, patience);
            try {
                target.empty(protocol);
            } catch (IOException e) {
                emptyAgain(protocol, e);
            }
            if (!sequence.steps().isEmpty()) {
                latest = sequence;
                latestDraft = run.draft();
            }
            try {
                run.play(sequence, pipelined);
            } catch (Lockstep.TargetFailure e) {
                trusted.finish();
                latest = sequence.first(run.index() + 1);
                return targetFailed(run, sequence.steps().get(run.index()).command(), e);
            }
            trusted.finish();
            List<Divergence> divergences = new ArrayList<>(run.divergences());
            try {
                tested.finish();
                if (withData && run.dataMustMatch()) {
                    data.differences(run.lag()).stream()
                            .min(Comparator.comparing(DatasetComparison.Finding::describe))
                            .ifPresent(key -> divergences.add(new Divergence.InData(key)));
                }
            } catch (IOException e) {
                if (!reference.isAlive()) {
                    throw e;
                }
                return targetFailed(run, null, e);
            }
            return run.round(divergences);
        }
    }

    /** @param culprit the command that got no reply, or null if it was one of our own */
    private Round targetFailed(Lockstep run, byte @Nullable [][] culprit, IOException failure) throws TargetDown {
        if (target.isAlive()) {
            return run.round(List.of(new Divergence.NoReply(String.valueOf(failure.getMessage()))));
        }
        throw death(culprit, failure);
    }

    /** No step of the sequence has run, so there is nothing to shrink. */
    private void emptyAgain(Protocol protocol, IOException failure) throws TargetDown {
        if (!target.isAlive()) {
            throw death(null, failure);
        }
        try {
            target.empty(protocol);
        } catch (IOException e) {
            throw new CannotRunException("the target cannot be emptied: " + e.getMessage(), e);
        }
    }

    private TargetDown death(byte @Nullable [][] culprit, IOException failure) {
        if (latest.steps().isEmpty()) {
            throw new CannotRunException("the target went down before any command: " + failure.getMessage(), failure);
        }
        boolean known = culprit != null && culprit.length > 0;
        String when = known
                ? "the target went down on this command, the last below"
                : "went down after this sequence, as its data was read or erased";
        Divergence death = new Divergence.NoReply(when + " (" + failure.getMessage() + ")");
        String name = culprit != null && known ? CommandSyntax.nameOf(culprit, catalog) : "target";
        return new TargetDown(new FuzzFinding(name, death, latest, latestDraft.steps(), false), failure);
    }

    /** How far apart the two clocks are, beyond what the time between the two questions explains. */
    private static Duration clockSkew(FuzzedServer one, FuzzedServer other) {
        long before = one.clockMillis();
        long between = other.clockMillis();
        long after = one.clockMillis();
        boolean agree = Math.min(before, between) < 0 || (before <= between && between <= after);
        return Duration.ofMillis(agree ? 0 : Math.max(Math.abs(between - before), Math.abs(between - after)));
    }
}
