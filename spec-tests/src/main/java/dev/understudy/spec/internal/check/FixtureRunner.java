package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseComparison.ServerAnswers;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.play.DataProbe;
import dev.understudy.spec.internal.play.Outage;
import dev.understudy.spec.internal.play.Player;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Plays a fixture's case on a target and on the reference at once, and weighs their answers. */
final class FixtureRunner implements AutoCloseable {
    private static final int CONFIRMATIONS = 2;

    private record Play(CaseComparison comparison, Attempt attempt) {}

    private final @Nullable Player reference;
    private final CommandCatalog catalog;
    private final Map<Player, DataProbe> probes;
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("understudy-reference", true));

    FixtureRunner(@Nullable Player reference, CommandCatalog catalog, Map<Player, DataProbe> probes) {
        this.reference = reference;
        this.catalog = catalog;
        this.probes = probes;
    }

    Attempt run(CaseSteps script, Protocol protocol, Player target, Diagnosis diagnosis) {
        Play first = play(script, protocol, target, diagnosis);
        List<Failure> failures = new ArrayList<>(first.attempt().failures());
        for (int i = 0;
                i < CONFIRMATIONS
                        && !first.attempt().crashed()
                        && failures.stream().anyMatch(first.comparison()::needsConfirming);
                i++) {
            Attempt again = play(script, protocol, target, diagnosis).attempt();
            if (again.crashed()) {
                return again;
            }
            failures.removeIf(failure -> first.comparison().needsConfirming(failure)
                    && !again.failures().contains(failure));
        }
        String obstacle = first.attempt().obstacle();
        List<Failure> ofOthers =
                failures.stream().filter(diagnosis::isOthersData).toList();
        if (!ofOthers.isEmpty()) {
            // The case's own command may have spoiled what another wrote, which only a run without it can rule out.
            Attempt control = play(script.without(diagnosis::isAbout), protocol, target, diagnosis)
                    .attempt();
            if (control.crashed()) {
                return control;
            } else if (dataIn(control.failures()).equals(dataIn(ofOthers))) {
                failures.removeAll(ofOthers);
                obstacle = "needs " + ofOthers.get(0).cause().subject() + ", which has a fault of its own";
            }
        }
        // What a chance difference seemed to explain stands by itself.
        boolean onlyConsequences =
                failures.stream().allMatch(failure -> failure.cause().equals(Cause.CONSEQUENCE));
        failures.replaceAll(failure ->
                onlyConsequences ? failure.causedBy(new Cause(Cause.Kind.REPLY, "", "a wrong value")) : failure);
        return new Attempt(failures, obstacle, "", first.attempt().crashed());
    }

    @Override
    public void close() {
        thread.shutdown();
    }

    private Play play(CaseSteps script, Protocol protocol, Player target, Diagnosis diagnosis) {
        long start = System.nanoTime();

        CompletableFuture<Optional<ServerAnswers>> real = CompletableFuture.supplyAsync(
                () -> Optional.ofNullable(reference)
                        .map(judge -> new ServerAnswers(judge.server().server(), judge.play(script, protocol))),
                thread);
        ServerAnswers given;
        try {
            given = new ServerAnswers(
                    target.server().server(),
                    target.play(script, protocol, (command, reply) -> diagnosis.asRead(command, reply, protocol)));
        } finally {
            // A player must be done before anyone else uses its connection.
            real.exceptionally(failure -> Optional.empty()).join();
        }
        Duration lag = Duration.ofNanos(System.nanoTime() - start);
        CaseComparison comparison = new CaseComparison(script, protocol, given, join(real), catalog, lag, diagnosis);
        String ofCluster = ClusterObstacle.of(script, target.server(), given.answers());
        List<Failure> failures = new ArrayList<>(ofCluster.isEmpty() ? comparison.steps() : List.of());
        Failure silence = comparison.endedInSilence() && !failures.isEmpty() ? failures.get(failures.size() - 1) : null;
        DataProbe probe = probes.get(target);
        // After a wrong reply, wrong data is no news.
        boolean plainlyWrong = silence != null || failures.stream().anyMatch(Strictness.CORE::failsOn);
        if (probe != null
                && ofCluster.isEmpty()
                && !plainlyWrong
                && comparison.leavesSameData()
                && given.answers().size() == script.size()) {
            failures.addAll(comparison.data(probe.differences(lag)));
        }
        Outage outage = target.finish();
        return new Play(
                comparison,
                outage == null
                        ? new Attempt(failures, ofCluster.isEmpty() ? comparison.obstacle() : ofCluster, "", false)
                        : Attempt.ofOutage(
                                failures, silence == null ? comparison.afterTheLastStep() : silence, outage));
    }

    private static List<String> dataIn(List<Failure> failures) {
        return failures.stream()
                .map(failure -> failure.detail() + failure.sides().target())
                .toList();
    }

    private static @Nullable ServerAnswers join(CompletableFuture<Optional<ServerAnswers>> answers) {
        try {
            return answers.join().orElse(null);
        } catch (CompletionException e) {
            throw e.getCause() instanceof CannotRunException refusal ? refusal : e;
        }
    }
}
