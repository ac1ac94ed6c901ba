package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs cases on every server at once, and has each target judged. It leaves the servers empty when closed. */
public final class Runner implements AutoCloseable {
    private static final int CONFIRMATIONS = 2;

    /** How a run is to go. The seed is that of the generated cases. */
    public record Options(Set<Protocol> protocols, Duration timeout, KnownFailures knownFailures, long seed) {
        /** Fixed, so that a list of known failures holds from run to run. */
        public static final long DEFAULT_SEED = 1;

        public Options(Set<Protocol> protocols, Duration timeout, KnownFailures knownFailures) {
            this(protocols, timeout, knownFailures, DEFAULT_SEED);
        }
    }

    /** @param obstacle why the case says nothing of the target, or else empty */
    private record TargetRun(CaseComparison comparison, List<Failure> failures, String obstacle) {}

    private final Options options;
    private final List<Player> targets;
    private final @Nullable Player reference;
    private final CommandCatalog catalog;
    private final TrialRunner trials;
    private final Set<Player> showingData = new HashSet<>();
    private final ExecutorService threads =
            Executors.newCachedThreadPool(new DefaultThreadFactory("understudy-player", true));

    private volatile boolean closed;

    public Runner(List<Target> targets, @Nullable Target reference, Options options, Consumer<String> notes) {
        this.options = options;
        this.targets = targets.stream()
                .map(target -> new Player(target, options.timeout()))
                .toList();
        this.reference = reference == null ? null : new Player(reference, options.timeout());
        this.catalog = this.reference == null ? CommandCatalog.EMPTY : this.reference.catalog();
        this.trials = new TrialRunner(this.reference, catalog, options);
        if (this.reference != null) {
            for (Player player : withReference(this.targets)) {
                String lacking = player.lackingCommandForData();
                if (lacking == null) {
                    showingData.add(player);
                } else {
                    notes.accept(player.server().description() + " refuses " + lacking
                            + ", so the data that a case leaves is not compared.");
                }
            }
        }
    }

    /** Runs one case; cases share the servers, so they take turns. If the reference is gone, that ends the run with a {@link CannotRunException}. */
    public synchronized CaseResult run(Suite.Source file, Case played) {
        requireOpen();
        long start = System.nanoTime();
        CaseSteps script = new CaseSteps(file.fixture().setup(), played.steps());
        List<Protocol> protocols = played.protocols().stream()
                .filter(options.protocols()::contains)
                .toList();
        Map<Player, List<Failure>> failures = new LinkedHashMap<>();
        targets.stream()
                .filter(target -> !protocols.isEmpty()
                        && unmetRequirement(file, played, target).isEmpty())
                .forEach(target -> failures.put(target, new ArrayList<>()));
        Map<Player, String> obstacles = new HashMap<>();
        for (Protocol protocol : failures.isEmpty() ? List.<Protocol>of() : protocols) {
            play(script, protocol, List.copyOf(failures.keySet())).forEach((target, run) -> {
                Objects.requireNonNull(failures.get(target)).addAll(confirmed(script, protocol, target, run));
                if (!run.obstacle().isEmpty()) {
                    obstacles.put(target, run.obstacle());
                }
            });
        }
        List<TargetResult> targetResults = new ArrayList<>();
        for (Player target : targets) {
            List<Failure> own = failures.get(target);
            if (own == null) {
                String note = protocols.isEmpty()
                        ? "for " + played.protocol() + " only"
                        : unmetRequirement(file, played, target);
                targetResults.add(new TargetResult(Status.SKIPPED, List.of(), note));
            } else if (own.isEmpty() && obstacles.containsKey(target)) {
                targetResults.add(new TargetResult(Status.SKIPPED, List.of(), obstacles.get(target)));
            } else {
                targetResults.add(new TargetResult(
                        options.knownFailures().statusOf(file.name(), played.name(), protocols, own),
                        Failure.merge(own).stream()
                                .map(failure -> labelled(failure, file))
                                .toList(),
                        ""));
            }
        }
        ServerInfo real =
                (reference == null ? targets.get(0) : reference).server().server();
        return new CaseResult(
                file.name(),
                played.line(),
                Printable.of(played.name()),
                targetResults,
                failures.isEmpty() ? List.of() : Errata.of(file, played, real, targetResults),
                Duration.ofNanos(System.nanoTime() - start));
    }

    /** The same for a generated case, which runs on one target after another. */
    public synchronized CaseResult run(GeneratedCase generated) {
        requireOpen();
        long start = System.nanoTime();
        List<Protocol> protocols = options.protocols().stream()
                .sorted()
                .limit(generated.inEachProtocol() ? 2 : 1)
                .toList();
        List<TargetResult> results = new ArrayList<>();
        for (Player target : targets) {
            TrialRunner.Result result = trials.run(generated, target, protocols);
            requireReference();
            Status status = result.skipped()
                    ? Status.SKIPPED
                    : options.knownFailures()
                            .statusOf(generated.file(), generated.name(), protocols, result.failures());
            results.add(new TargetResult(status, Failure.merge(result.failures()), result.note()));
        }
        return new CaseResult(
                generated.file(), 0, generated.name(), results, List.of(), Duration.ofNanos(System.nanoTime() - start));
    }

    /** Lets the case in progress end first, so that another thread may call it. */
    @Override
    public void close() {
        closed = true;
        synchronized (this) {
            threads.shutdown();
            withReference(targets).forEach(Player::close);
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new CannotRunException("interrupted");
        }
    }

    private void requireReference() {
        if (reference != null && reference.trouble() != null) {
            throw new CannotRunException("lost the reference, "
                    + reference.server().description() + ": " + Printable.of(String.valueOf(reference.trouble())));
        }
    }

    /** No fixture speaks of a release that we do not know, so where one disagrees, the release has likely changed. */
    private Failure labelled(Failure failure, Suite.Source file) {
        if (reference == null
                || failure.verdict() != Failure.Verdict.FIXTURE_DISAGREES
                || reference.server().server().hasDialect()) {
            return failure;
        }
        return failure.asVersionDifference("understudy check " + shellWord(file.name()) + " --update --reference "
                + shellWord(reference.server().name()));
    }

    private static String shellWord(String text) {
        return text.matches("[\\w./:@-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** What the target or the reference lacks to run the case, or the empty string. */
    private String unmetRequirement(Suite.Source file, Case played, Player target) {
        return Stream.of(file.fixture().requires(), played.requires())
                .filter(gates -> withReference(List.of(target)).stream()
                        .anyMatch(
                                player -> !Gate.anyAdmits(gates, player.server().server())))
                .map(gates -> gates.stream().map(Gate::toString).collect(Collectors.joining(" or ", "requires ", "")))
                .findFirst()
                .orElse("");
    }

    private List<Failure> confirmed(CaseSteps script, Protocol protocol, Player target, TargetRun run) {
        List<Failure> failures = new ArrayList<>(run.failures());
        for (int i = 0; i < CONFIRMATIONS && failures.stream().anyMatch(run.comparison()::needsConfirming); i++) {
            TargetRun again = Objects.requireNonNull(
                    play(script, protocol, List.of(target)).get(target));
            failures.removeIf(failure -> run.comparison().needsConfirming(failure)
                    && !again.failures().contains(failure));
        }
        return failures;
    }

    private Map<Player, TargetRun> play(CaseSteps script, Protocol protocol, List<Player> playing) {
        long start = System.nanoTime();
        List<CaseComparison.ServerAnswers> answers = playAtOnce(script, protocol, withReference(playing));
        Duration lag = Duration.ofNanos(System.nanoTime() - start);
        requireReference();
        CaseComparison.ServerAnswers real = reference == null ? null : answers.get(playing.size());
        Map<Player, TargetRun> runs = new HashMap<>();
        for (int i = 0; i < playing.size(); i++) {
            CaseComparison comparison = new CaseComparison(script, protocol, answers.get(i), real, catalog, lag);
            String obstacle = ClusterObstacle.of(
                    script, playing.get(i).server(), answers.get(i).answers());
            if (!obstacle.isEmpty()) {
                runs.put(playing.get(i), new TargetRun(comparison, List.of(), obstacle));
                continue;
            }
            List<Failure> failures = comparison.steps();
            // After a wrong reply, wrong data is no news.
            runs.put(
                    playing.get(i),
                    new TargetRun(
                            comparison, failures.isEmpty() ? dataLeft(comparison, playing.get(i), lag) : failures, ""));
        }
        return runs;
    }

    private List<CaseComparison.ServerAnswers> playAtOnce(CaseSteps script, Protocol protocol, List<Player> players) {
        Function<Player, CaseComparison.ServerAnswers> play =
                player -> new CaseComparison.ServerAnswers(player.server().server(), player.play(script, protocol));
        List<CompletableFuture<CaseComparison.ServerAnswers>> others = players.stream()
                .skip(1)
                .map(player -> CompletableFuture.supplyAsync(() -> play.apply(player), threads))
                .toList();
        try {
            List<CaseComparison.ServerAnswers> answers = new ArrayList<>(List.of(play.apply(players.get(0))));
            others.forEach(other -> answers.add(other.join()));
            return answers;
        } catch (CompletionException e) {
            throw e.getCause() instanceof CannotRunException refusal ? refusal : e;
        } finally {
            // A player must be done before anyone else uses its connection.
            others.forEach(other -> other.exceptionally(failure -> null).join());
        }
    }

    private List<Failure> dataLeft(CaseComparison comparison, Player target, Duration lag) {
        if (target.trouble() != null) {
            return List.of(comparison.atTheEnd(
                    "the server failed after the last step",
                    "(" + Excerpt.clip(String.valueOf(target.trouble())) + ")",
                    null));
        }
        if (reference == null || !showingData.contains(reference) || !showingData.contains(target)) {
            return List.of();
        }
        try {
            return comparison.data(new DatasetComparison(
                            reference.control().open(), target.control().open())
                    .differences(lag));
        } catch (IOException e) {
            reference.control().close();
            target.control().close();
            return List.of(comparison.atTheEnd(
                    "it could not be read", "(" + Excerpt.clip(String.valueOf(e.getMessage())) + ")", null));
        }
    }

    private List<Player> withReference(List<Player> players) {
        return Stream.concat(players.stream(), Stream.ofNullable(reference)).toList();
    }
}
