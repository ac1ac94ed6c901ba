package dev.understudy.spec.internal.fuzz;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One run of one sequence: each step on the reference, then on the target, and then the two are compared. Unless it is
 * told otherwise, it gives the target one command at a time, so that if that dies, it is known on which command.
 */
final class Lockstep {
    /** Each server rounds its clock to a millisecond, when it sets a deadline and when it checks one. */
    private static final Duration ROUNDING = Duration.ofMillis(3);

    /** The target, and not the reference, hung, closed a connection or sent garbage. */
    static final class TargetFailure extends IOException {
        private static final long serialVersionUID = 1L;

        TargetFailure(IOException cause) {
            super(cause.getMessage(), cause);
        }
    }

    /** A key is alive on both servers until one moment of our clock, and dead on both from another. */
    private record ShortLife(FuzzStep step, Deadline aliveUntil, Deadline deadFrom) {}

    private final FuzzClients reference;
    private final FuzzClients target;
    private final CommandCatalog catalog;
    private final Duration clockSkew;
    private final Duration patience;
    private final long start = System.nanoTime();
    private final SequenceComparison comparison;
    private final FixtureDraft draft = new FixtureDraft();
    private final Map<String, byte[][]> blockedIn = new HashMap<>();
    private @Nullable Divergence inDelivery;
    private @Nullable ShortLife shortLife;
    private boolean late;
    private int index;
    private int compared;

    /** @param patience how long the target gets to deliver what the reference has */
    Lockstep(FuzzClients reference, FuzzClients target, CommandCatalog catalog, Duration clockSkew, Duration patience) {
        this.reference = reference;
        this.target = target;
        this.catalog = catalog;
        this.clockSkew = clockSkew;
        this.patience = patience;
        this.comparison = new SequenceComparison(catalog, clockSkew);
    }

    /** @param pipelined whether the target, too, gets runs of plain commands at once */
    void play(Sequence sequence, boolean pipelined) throws IOException {
        boolean deliveries = sequence.hasDeliveries();
        for (; index < sequence.steps().size(); index++) {
            FuzzStep step = sequence.steps().get(index);
            if (step instanceof FuzzStep.AwaitExpiry) {
                awaitExpiry(deliveries);
            } else if (shortLife != null && (deliveries || step instanceof FuzzStep.Expire)) {
                return; // Only shrinking leads here. We could not tell any more what expires when.
            } else {
                List<FuzzStep> rest =
                        sequence.steps().subList(index, sequence.steps().size());

                if (shortLife == null && (pipelined ? reference.isQuiet() : !deliveries)) {
                    reference.runAhead(rest);
                    if (pipelined) {
                        target.runAhead(rest);
                    }
                }
                play(step);
            }
            // What is delivered depends on every earlier command, also on reads.
            if (late || (deliveries && (!comparison.isInStep() || !divergences().isEmpty()))) {
                return;
            }
        }
    }

    List<Divergence> divergences() {
        List<Divergence> all = new ArrayList<>(comparison.divergences());
        if (inDelivery != null) {
            all.add(inDelivery);
        }
        return all;
    }

    /** The step at which the run ended, or the number of steps. */
    int index() {
        return index;
    }

    FixtureDraft draft() {
        return draft;
    }

    SequenceRunner.Round round(List<Divergence> divergences) {
        return new SequenceRunner.Round(compared, divergences, draft, late, comparison.overlooked());
    }

    boolean dataMustMatch() {
        return comparison.dataMustMatch() && inDelivery == null && shortLife == null && !reference.isAhead();
    }

    /** The most by which the two servers may be apart in time. */
    Duration lag() {
        return clockSkew.plusNanos(System.nanoTime() - start);
    }

    private void play(FuzzStep step) throws IOException {
        Deadline aliveUntil = Deadline.in(FuzzStep.Expire.LIFE.minus(ROUNDING));
        boolean hungUp = reference.isBlocked(step.client());
        StepResult expected = reference.play(step, Map.of(), Duration.ZERO);
        draft.add(step, hungUp, expected);
        StepResult actual;
        try {
            actual = target.play(step, expected.delivered(), patience);
        } catch (IOException e) {
            if (step instanceof FuzzStep.FullScan) {
                draft.tookSeveralCalls();
            }
            throw new TargetFailure(e);
        }
        if (actual.calls() > 1) {
            draft.tookSeveralCalls();
        }
        if (step instanceof FuzzStep.Expire) {
            shortLife = new ShortLife(step, aliveUntil, Deadline.in(FuzzStep.Expire.LIFE.plus(ROUNDING)));
            // In a transaction, the key's time would start at some later step.
            late = Fields.text(expected.reply()).equals("QUEUED");
        }
        late |= shortLife != null && shortLife.aliveUntil().hasPassed();
        if (!late) {
            compare(step, expected, actual);
        }
    }

    /** A server deletes an expired key when it pleases. If a client would be told of that, we make it happen now. */
    private void awaitExpiry(boolean deliveries) throws IOException {
        ShortLife life = shortLife;
        if (life == null) {
            return;
        }
        life.deadFrom().await();
        shortLife = null;
        draft.addWait();
        if (deliveries) {
            byte[][] touch = {Ascii.bytes("EXISTS"), life.step().command()[1]};
            play(new FuzzStep.Plain(life.step().client(), touch));
        }
    }

    private void compare(FuzzStep step, StepResult expected, StepResult actual) {
        byte[][] command = step.command();
        compared += comparison.isInStep() ? 1 : 0;
        if (expected.reply() != null && actual.reply() != null) {
            comparison.examine(index, step.client(), command, expected.reply(), actual.reply(), lag());
        } else if (step.mayBlock()) {
            blockedIn.put(step.client(), command);
        }
        Set<String> clients = new TreeSet<>(expected.delivered().keySet());
        clients.addAll(actual.delivered().keySet());
        for (String client : clients) {
            if (!comparison.isInStep() || !comparison.divergences().isEmpty()) {
                return;
            }
            List<Reply> due = StepResult.comparable(expected.deliveredTo(client));
            List<Reply> given = StepResult.comparable(actual.deliveredTo(client));
            if (!FuzzStep.listens(client) && due.size() == given.size()) {
                comparison.examine(
                        index, client, requireNonNull(blockedIn.get(client)), due.get(0), given.get(0), lag());
            } else if (!due.equals(given)) {
                inDelivery =
                        new Divergence.InDelivery(index, CommandSyntax.nameOf(command, catalog), client, due, given);
                if (given.size() > due.size()) {
                    draft.expectNothingMore(client);
                }
                return;
            }
        }
    }
}
