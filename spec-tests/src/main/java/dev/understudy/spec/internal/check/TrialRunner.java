package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs generated cases, each on servers that are emptied before it and tidied after it. */
final class TrialRunner {
    private final @Nullable Player reference;
    private final RunContext context;

    TrialRunner(RunContext context) {
        this.reference = context.reference();
        this.context = context;
    }

    Attempt run(GeneratedCase generated, Player target, Protocol protocol) {
        if (target.server().isCluster()) {
            return Attempt.skipped("needs a server that is no cluster");
        }
        if (Trial.isRedis62(target.server()) && lacksAny(target.catalog(), generated.commands())) {
            return Attempt.skipped("needs a command that Redis 6.2 lacks");
        }
        Trial trial = attempt(generated, target, protocol);
        Attempt attempt = trial.end();
        if (attempt.failures().isEmpty() || attempt.crashed() || trial.usedReference() || reference == null) {
            return attempt;
        }
        // A guarantee that the reference breaks too is none that the target can be held to.
        List<Failure> own = attempt(generated, reference, protocol).end().failures();
        return own.isEmpty()
                ? attempt
                : new Attempt(own.stream().map(Failure::ofReference).toList(), "", "", false);
    }

    private static boolean lacksAny(CommandCatalog catalog, Set<String> commands) {
        return !catalog.all().isEmpty()
                && commands.stream().anyMatch(name -> catalog.find(RespConnection.command(name)) == null);
    }

    private Trial attempt(GeneratedCase generated, Player player, Protocol protocol) {
        Trial trial = new Trial(context, generated, player, protocol);
        List<Player> players = Stream.concat(Stream.of(player), Stream.ofNullable(reference))
                .distinct()
                .toList();
        try (trial) {
            if (players.stream().allMatch(each -> each.prepare(trial.steps()))) {
                generated.body().run(trial);
            }
        } catch (IOException e) {
            trial.brokeOff(e);
        } catch (UncheckedIOException e) {
            trial.brokeOff(Objects.requireNonNull(e.getCause()));
        } catch (Trial.Skipped skipped) {
            trial.meet(String.valueOf(skipped.getMessage()));
        } finally {
            players.stream()
                    .filter(each -> each.trouble() == null)
                    .forEach(each -> each.tidy(trial.steps(), trial.mayLeaveClientsBusy() || each.countsClients()));
        }
        return trial;
    }
}
