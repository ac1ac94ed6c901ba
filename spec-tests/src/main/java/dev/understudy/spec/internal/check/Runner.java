package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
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
import dev.understudy.spec.internal.play.DataProbe;
import dev.understudy.spec.internal.play.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes each case through every target and protocol, and gives it its status. It leaves the servers empty when closed. */
public final class Runner implements AutoCloseable {
    /**
     * How a run is to go.
     *
     * @param seed that of the generated cases
     * @param onlySupported whether a case that meets a command which the target lacks is skipped, and not failed
     * @param allowFlush whether to go on with a target that comes back from an outage holding data
     */
    public record Options(
            Set<Protocol> protocols,
            Duration timeout,
            KnownFailures knownFailures,
            long seed,
            Strictness strictness,
            boolean onlySupported,
            boolean allowFlush) {
        /** Fixed, so that a list of known failures holds from run to run. */
        public static final long DEFAULT_SEED = 1;

        public Options(Set<Protocol> protocols, Duration timeout, KnownFailures knownFailures) {
            this(protocols, timeout, knownFailures, DEFAULT_SEED, Strictness.EXACT, false, false);
        }
    }

    private final Options options;
    private final Consumer<String> notes;
    private final List<Player> targets = new ArrayList<>();
    private final @Nullable Player reference;
    private final CommandCatalog catalog;
    private final FixtureRunner fixtures;
    private final RunContext context;
    private final TrialRunner trials;
    private final Map<Player, Set<Timing>> unsteady = new HashMap<>();
    private volatile boolean closed;

    /** Finds out what each server lacks, and tells {@code notes} of that and of any outage between two cases. */
    public Runner(List<Target> servers, @Nullable Target real, Options options, Consumer<String> notes) {
        this.options = options;
        this.notes = notes;
        this.reference = real == null ? null : enlist(real);
        this.catalog = reference == null ? CommandCatalog.EMPTY : reference.catalog();
        Map<Player, DataProbe> probes = new HashMap<>();
        for (Target server : servers) {
            Player target = enlist(server);
            target.findKeysWith(catalog);
            targets.add(target);
            if (reference != null) {
                DataProbe probe = new DataProbe(reference, target, limit -> note(server, limit));
                probe.calibrate(options.timeout());
                probes.put(target, probe);
            }
        }
        this.fixtures = new FixtureRunner(reference, catalog, probes);
        this.context = new RunContext(reference, catalog, options, new Prerequisites(), new HashMap<>());
        this.trials = new TrialRunner(context);
    }

    /**
     * Runs one case. Cases share the servers, so they take turns.
     *
     * @throws CannotRunException if the reference is gone
     */
    public synchronized CaseResult run(Suite.Source file, Case played) {
        long start = System.nanoTime();
        CaseSteps script = new CaseSteps(file.fixture().setup(), played.steps());
        List<Protocol> protocols = played.protocols().stream()
                .filter(options.protocols()::contains)
                .toList();
        List<TargetResult> results = new ArrayList<>();
        for (Player target : targets) {
            String unmet =
                    protocols.isEmpty() ? "for " + played.protocol() + " only" : unmetRequirement(file, played, target);
            Diagnosis diagnosis = new Diagnosis(
                    context,
                    target,
                    subjects(file, script),
                    file.name().startsWith("fixtures/") ? Diagnosis.Origin.PACKED : Diagnosis.Origin.USER,
                    Timing.of(script));
            results.add(
                    unmet.isEmpty()
                            ? run(
                                    file.name(),
                                    played.name(),
                                    target,
                                    protocols,
                                    protocol -> labelled(fixtures.run(script, protocol, target, diagnosis), file))
                            : new TargetResult(Status.SKIPPED, List.of(), unmet));
        }
        ServerInfo real =
                (reference == null ? targets.get(0) : reference).server().server();
        return new CaseResult(
                file.name(),
                played.line(),
                Printable.of(played.name()),
                results,
                results.stream().anyMatch(TargetResult::ran) ? Errata.of(file, played, real, results) : List.of(),
                Duration.ofNanos(System.nanoTime() - start));
    }

    /** The same for a generated case. */
    public synchronized CaseResult run(GeneratedCase generated) {
        long start = System.nanoTime();

        List<TargetResult> results = targets.stream()
                .map(target -> run(
                        generated.file(),
                        generated.name(),
                        target,
                        target.abilities().among(options.protocols()).stream()
                                .limit(generated.inEachProtocol() ? 2 : 1)
                                .toList(),
                        protocol -> trials.run(generated, target, protocol)))
                .toList();
        return new CaseResult(
                generated.file(), 0, generated.name(), results, List.of(), Duration.ofNanos(System.nanoTime() - start));
    }

    /** By the index of each target that is another release than the reference, what the results show to change. */
    public synchronized Map<Integer, Migration> migrations(List<Suite.Source> files, List<CaseResult> results) {
        Map<Integer, Migration> migrations = new TreeMap<>();
        for (int i = 0; reference != null && i < targets.size(); i++) {
            ServerInfo from = reference.server().server();
            ServerInfo to = targets.get(i).server().server();
            if (Migration.isBetween(from, to)) {
                migrations.put(
                        i,
                        Migration.of(
                                new Migration.Side(from, catalog),
                                new Migration.Side(to, targets.get(i).catalog()),
                                files,
                                results,
                                i));
            }
        }
        return migrations;
    }

    /** The result of a case that is left out for this reason. */
    public CaseResult skip(String file, int line, String name, String reason) {
        return new CaseResult(
                file,
                line,
                Printable.of(name),
                Collections.nCopies(targets.size(), new TargetResult(Status.SKIPPED, List.of(), reason)),
                List.of(),
                Duration.ZERO);
    }

    /** Lets the case in progress end first, so that another thread may call it. */
    @Override
    public void close() {
        closed = true;
        synchronized (this) {
            fixtures.close();
            Stream.concat(targets.stream(), Stream.ofNullable(reference)).forEach(Player::close);
        }
    }

    private Player enlist(Target server) {
        Player player = new Player(server, options.timeout(), options.allowFlush());
        player.limits().forEach(limit -> note(server, limit));
        return player;
    }

    private void note(Target server, String predicate) {
        notes.accept(Printable.of(server.description() + " " + predicate + "."));
    }

    private TargetResult run(
            String file, String name, Player target, List<Protocol> wanted, Function<Protocol, Attempt> attempt) {
        List<Protocol> protocols = wanted.stream()
                .filter(target.abilities().among(options.protocols())::contains)
                .toList();
        List<Attempt> attempts = new ArrayList<>();
        if (protocols.isEmpty()) {
            attempts.add(Attempt.skipped(target.abilities().resp3() ? "needs RESP2" : "needs RESP3"));
        }
        for (Protocol protocol : protocols) {
            String loss = awaitReady(target, name);
            if (loss != null) {
                return new TargetResult(Status.NOT_RUN, List.of(), "the server was lost: " + Excerpt.clip(loss));
            }
            Attempt made = attempt.apply(protocol);
            while (!made.crashed() && context.prerequisites().findsFault(this::failuresOf) && target.loss() == null) {
                made = attempt.apply(protocol);
            }
            attempts.add(made);
            requireReference();
            if (made.crashed()) {
                break;
            }
            learnSteadiness(target, made, () -> attempt.apply(protocol));
        }
        return conclude(file, name, protocols, attempts, Set.copyOf(unsteadyIn(target)));
    }

    private List<Failure> failuresOf(CaseSteps script, Protocol protocol, Player target) {
        Diagnosis diagnosis = new Diagnosis(context, target, Set.of(), Diagnosis.Origin.PACKED, null);
        return fixtures.run(script, protocol, target, diagnosis).failures();
    }

    /** Runs a case again whose failure may depend on timing, until the target is seen to be unsteady in that way. */
    private void learnSteadiness(Player target, Attempt first, Supplier<Attempt> again) {
        Set<Timing> open = first.failures().stream()
                .filter(options.strictness()::failsOn)
                .flatMap(failure -> Stream.ofNullable(failure.timing()))
                .filter(timing -> !unsteadyIn(target).contains(timing))
                .collect(Collectors.toSet());
        if (open.isEmpty()) {
            return;
        }
        Attempt second = again.get();
        requireReference();
        for (Timing timing : open) {
            if (!first.failuresBy(timing).equals(second.failuresBy(timing))) {
                unsteadyIn(target).addAll(timing.withImplied());
                note(
                        target.server(),
                        "fails otherwise from run to run in " + timing.label()
                                + ", so a list of known failures has one line for those");
            }
        }
    }

    private Set<Timing> unsteadyIn(Player target) {
        return unsteady.computeIfAbsent(
                target, any -> new HashSet<>(options.knownFailures().timings()));
    }

    /** An outage between two cases is the fault of neither. Returns why the target is lost, if it is. */
    private @Nullable String awaitReady(Player target, String nextCase) {
        if (closed) {
            throw new CannotRunException("interrupted");
        }
        if (target.loss() == null && target.finish() != null && target.loss() == null) {
            note(target.server(), "was away before the case '" + nextCase + "', and has come back");
        }
        return target.loss();
    }

    private TargetResult conclude(
            String file, String name, List<Protocol> protocols, List<Attempt> attempts, Set<Timing> timings) {
        Strictness strictness = options.strictness();
        List<Failure> all = attempts.stream()
                .flatMap(attempt -> attempt.failures().stream())
                .toList();
        Status judged = strictness.statusOf(all);
        Map<Boolean, List<Failure>> counted = Failure.merge(all).stream()
                .collect(Collectors.partitioningBy(failure -> judged == Status.FAILED
                        && (strictness.failsOn(failure) || failure.cause().equals(Cause.CONSEQUENCE))));
        List<Failure> failures = counted.getOrDefault(true, List.of());
        List<Failure> tolerated = counted.getOrDefault(false, List.of());
        String obstacle = judged == Status.SKIPPED
                ? "a difference that this strictness tolerates changed its data"
                : first(attempts, Attempt::obstacle);
        return failures.isEmpty() && !obstacle.isEmpty()
                ? new TargetResult(Status.SKIPPED, List.of(), obstacle, tolerated, timings, Set.of())
                : new TargetResult(
                        options.knownFailures().statusOf(file, name, protocols, failures),
                        failures,
                        first(attempts, Attempt::note),
                        tolerated,
                        timings,
                        Set.copyOf(protocols.subList(Math.min(attempts.size(), protocols.size()), protocols.size())));
    }

    private static String first(List<Attempt> attempts, Function<Attempt, String> text) {
        return attempts.stream()
                .map(text)
                .filter(each -> !each.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** A file is about the command that it is named for, as {@code bitcount.yaml} and {@code client-list.yaml} are. */
    private static Set<String> subjects(Suite.Source file, CaseSteps script) {
        String first = file.name().replaceFirst(".*/", "").split("[-.]", -1)[0].toLowerCase(Locale.ROOT);
        return script.commandNames().contains(first) ? Set.of(first) : Set.of();
    }

    private void requireReference() {
        if (reference != null && reference.trouble() != null) {
            throw new CannotRunException("lost the reference, "
                    + reference.server().description() + ": " + Printable.of(String.valueOf(reference.trouble())));
        }
    }

    /** No fixture speaks of a release that we do not know, so where one disagrees, the release has likely changed. */
    private Attempt labelled(Attempt attempt, Suite.Source file) {
        if (reference == null || reference.server().server().hasDialect()) {
            return attempt;
        }
        String command = "understudy check " + shellWord(file.name()) + " --update --reference "
                + shellWord(reference.server().name());
        List<Failure> failures = attempt.failures().stream()
                .map(failure -> failure.verdict() == Failure.Verdict.FIXTURE_DISAGREES
                        ? failure.asVersionDifference(command)
                        : failure)
                .toList();
        return new Attempt(failures, attempt.obstacle(), attempt.note(), attempt.crashed());
    }

    private static String shellWord(String text) {
        return text.matches("[\\w./:@-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** What the target or the reference lacks to run the case, or the empty string. */
    private String unmetRequirement(Suite.Source file, Case played, Player target) {
        return Stream.of(file.fixture().requires(), played.requires())
                .filter(gates -> Stream.concat(Stream.of(target), Stream.ofNullable(reference))
                        .anyMatch(
                                player -> !Gate.anyAdmits(gates, player.server().server())))
                .map(gates -> "requires " + Gate.describe(gates))
                .findFirst()
                .orElse("");
    }
}
