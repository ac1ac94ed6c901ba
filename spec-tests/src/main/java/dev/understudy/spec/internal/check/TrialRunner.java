package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs generated cases, each on servers that are emptied before it and tidied after it. */
final class TrialRunner {
    /**
     * How a case went on one target.
     *
     * @param note why it was skipped, or else what it excused
     */
    record Result(List<Failure> failures, boolean skipped, String note) {}

    private final @Nullable Player reference;
    private final Trial.Context context;

    TrialRunner(@Nullable Player reference, CommandCatalog catalog, Runner.Options options) {
        this.reference = reference;
        this.context = new Trial.Context(
                reference == null ? null : reference.server(),
                catalog,
                options.timeout(),
                options.seed(),
                new HashMap<>());
    }

    Result run(GeneratedCase generated, Player target, List<Protocol> protocols) {
        if (target.server().isCluster()) {
            return new Result(List.of(), true, "needs a server that is no cluster");
        }
        List<Failure> failures = new ArrayList<>();
        String note = "";
        try {
            for (Protocol protocol : protocols) {
                Trial trial = attempt(generated, target, protocol);
                failures.addAll(confirmed(generated, trial));
                note = note.isEmpty() ? trial.note() : note;
            }
        } catch (Trial.Skipped skipped) {
            return new Result(failures, failures.isEmpty(), String.valueOf(skipped.getMessage()));
        }
        return new Result(failures, false, note);
    }

    /** A guarantee that the reference breaks too is none that the target can be held to. */
    private List<Failure> confirmed(GeneratedCase generated, Trial trial) {
        if (trial.failures().isEmpty() || trial.usedReference() || reference == null) {
            return trial.failures();
        }
        List<Failure> own = attempt(generated, reference, trial.protocol()).failures();
        return own.isEmpty()
                ? trial.failures()
                : own.stream().map(Failure::ofReference).toList();
    }

    private Trial attempt(GeneratedCase generated, Player player, Protocol protocol) {
        CaseSteps steps = new CaseSteps(
                List.of(), generated.commands().stream().map(Step::run).toList());
        List<Player> players = Stream.concat(Stream.of(player), Stream.ofNullable(reference))
                .distinct()
                .toList();
        Trial trial = new Trial(context, generated, player.server(), protocol);
        try (trial) {
            for (Player each : players) {
                if (!each.prepare(steps)) {
                    throw new IOException("not run, since the server could not be emptied: " + each.trouble());
                }
            }
            generated.body().run(trial);
        } catch (IOException | UncheckedIOException e) {
            trial.fail("the case", "no usable answer", List.of(), "replies", "(" + e.getMessage() + ")");
        } finally {
            players.forEach(each -> each.tidy(steps, true));
        }
        if (player.trouble() != null && trial.failures().isEmpty()) {
            trial.fail(
                    "the end of the case",
                    "the server failed after it",
                    List.of(),
                    "replies",
                    "(" + player.trouble() + ")");
        }
        return trial;
    }
}
