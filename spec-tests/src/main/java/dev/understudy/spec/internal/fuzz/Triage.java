package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns a divergence in a long sequence into a {@link FuzzFinding}, and spends at most the budget on shrinking it. */
record Triage(SequenceRunner runner, Duration budget) {
    /** A fault in a random reply does not show every time. */
    private static final int REPLAYS = 5;

    /** The finding, unless the target was only slow to deliver something. */
    Optional<FuzzFinding> examine(Sequence sequence, Divergence divergence) throws IOException {
        if (!(divergence instanceof Divergence.AtStep shown)) {
            return shrink(new Replay(sequence, divergence));
        }
        int step = shown.step();
        // A wrong reply is often only the messenger of an earlier write that stored the wrong thing.
        for (Divergence earlier : runner.run(sequence.first(step)).divergences()) {
            if (earlier instanceof Divergence.InData) {
                return shrink(new Replay(sequence.first(step), earlier));
            }
        }
        return shrink(new Replay(sequence.first(step + 1), divergence));
    }

    private Optional<FuzzFinding> shrink(Replay replay) throws IOException {
        List<FuzzStep> steps = replay.original.steps();
        boolean repeats = false;
        for (int i = 0; i < REPLAYS && !repeats; i++) {
            repeats = replay.fails(steps);
        }
        Sequence shrunk = replay.original.with(repeats ? Shrinker.shrink(steps, replay, budget) : steps);
        Divergence divergence = replay.latest;
        if (divergence instanceof Divergence.InDelivery delivery
                && delivery.isMissing()
                && runner.runPatiently(shrunk).find(divergence.signature()).isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new FuzzFinding(
                culprit(shrunk.commands(), divergence), divergence, shrunk, replay.draft.steps(), repeats));
    }

    /** In a sequence from which nothing can go, the last command that is not EXEC does the damage. */
    private String culprit(List<byte[][]> commands, Divergence divergence) {
        if (divergence instanceof Divergence.AtStep shown) {
            return shown.name();
        }
        int last = commands.size() - 1;
        return last < 0
                ? "target"
                : CommandSyntax.nameOf(
                        commands.get(last > 0 && Arguments.is(commands.get(last), 0, "exec") ? last - 1 : last),
                        runner.catalog());
    }

    /** Looks for one divergence, and remembers how it last showed. */
    private final class Replay implements Shrinker.Trial {
        private final Sequence original;
        private final Set<byte[][]> originalCommands = Collections.newSetFromMap(new IdentityHashMap<>());
        private Divergence latest;
        private FixtureDraft draft = new FixtureDraft();

        Replay(Sequence original, Divergence divergence) {
            this.original = original;
            this.originalCommands.addAll(original.commands());
            this.latest = divergence;
        }

        @Override
        public boolean fails(List<FuzzStep> steps) throws IOException {
            if (!steps.stream()
                    .filter(FuzzStep.Plain.class::isInstance)
                    .map(FuzzStep::command)
                    .allMatch(command -> originalCommands.contains(command) || Limits.isRepeatable(command))) {
                return false;
            }
            boolean withData = latest instanceof Divergence.InData || latest instanceof Divergence.NoReply;
            SequenceRunner.Round round = runner.run(original.with(steps), withData);
            for (int i = 1; i < REPLAYS && round.late(); i++) {
                round = runner.run(original.with(steps), withData);
            }
            Optional<Divergence> again = round.find(latest.signature());
            latest = again.orElse(latest);
            if (again.isPresent() || steps.equals(original.steps())) {
                draft = round.draft();
            }
            return again.isPresent();
        }
    }
}
