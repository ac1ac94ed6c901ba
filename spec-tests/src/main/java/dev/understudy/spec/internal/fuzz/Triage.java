package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Turns a divergence in a long sequence into a {@link FuzzFinding}, and spends at most the budget on shrinking it. */
record Triage(SequenceRunner runner, CommandCatalog catalog, Duration budget) {
    /** A fault in a random reply does not show every time. */
    private static final int REPLAYS = 5;

    FuzzFinding examine(Sequence sequence, Divergence divergence) throws IOException {
        if (!(divergence instanceof Divergence.InReply reply)) {
            return shrink(sequence, divergence);
        }
        // A wrong reply is often only the messenger of an earlier write that stored the wrong thing.
        Sequence before = sequence.with(sequence.commands().subList(0, reply.step()));
        for (Divergence earlier : runner.run(before).divergences()) {
            if (earlier instanceof Divergence.InData) {
                return shrink(before, earlier);
            }
        }
        return shrink(sequence.with(sequence.commands().subList(0, reply.step() + 1)), divergence);
    }

    private FuzzFinding shrink(Sequence sequence, Divergence divergence) throws IOException {
        Replay replay = new Replay(sequence, divergence);
        boolean repeats = false;
        for (int i = 0; i < REPLAYS && !repeats; i++) {
            repeats = replay.fails(sequence.commands());
        }
        List<byte[][]> commands = repeats ? Shrinker.shrink(sequence.commands(), replay, budget) : sequence.commands();
        return new FuzzFinding(culprit(commands, replay.latest), replay.latest, sequence.with(commands), repeats);
    }

    /** In a sequence from which nothing can go, the last command that is not EXEC does the damage. */
    private String culprit(List<byte[][]> commands, Divergence divergence) {
        if (divergence instanceof Divergence.InReply reply) {
            return reply.name();
        }
        int last = commands.size() - 1;
        return CommandSyntax.nameOf(
                commands.get(last > 0 && Arguments.is(commands.get(last), 0, "exec") ? last - 1 : last), catalog);
    }

    /** Looks for one divergence, and remembers how it last showed. */
    private final class Replay implements Shrinker.Trial {
        private final Sequence original;
        private Divergence latest;

        Replay(Sequence original, Divergence divergence) {
            this.original = original;
            this.latest = divergence;
        }

        @Override
        public boolean fails(List<byte[][]> commands) throws IOException {
            if (!commands.stream()
                    .allMatch(command -> original.commands().contains(command) || Limits.isRepeatable(command))) {
                return false;
            }
            Optional<Divergence> again = runner.run(original.with(commands), !(latest instanceof Divergence.InReply))
                    .find(latest.signature());
            latest = again.orElse(latest);
            return again.isPresent();
        }
    }
}
