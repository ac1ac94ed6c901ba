package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import dev.understudy.spec.internal.fuzz.generate.Grammar;
import dev.understudy.spec.internal.fuzz.generate.Payloads;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import dev.understudy.spec.internal.fuzz.generate.SequenceGenerator;
import dev.understudy.spec.internal.play.Outage;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A run of the fuzzer on one target. It empties both servers again and again, and leaves them empty. */
public final class Fuzzer {
    /** Shrinking takes moments, unless the target hangs and each hit costs a timeout. */
    private static final Duration SHRINK_BUDGET = Duration.ofMinutes(2);

    private static final int MAX_DEATHS = 10;

    /** Hears of a run as it goes. */
    interface Listener {
        /** The first of its group. */
        void found(FuzzFinding finding);

        /** The target does not know a command at all. */
        void lacks(FuzzFinding finding);

        void leftOut(FuzzFeature feature, String why);

        /** Tells what the target lacks or did, as a sentence without its subject */
        void adapted(String limit);

        void progressed(Tally tally);
    }

    /** @param groups how often each {@linkplain FuzzFinding#group group} of findings was seen, in the order found */
    record Tally(long commands, long sequences, Duration elapsed, Map<String, Long> groups) {}

    private final Target target;
    private final Target reference;
    private final FuzzOptions options;
    private final Map<String, Long> groups = new LinkedHashMap<>();
    private List<Protocol> protocols;
    private long commands;
    private long sequences;
    private long start;
    private volatile boolean stopped;

    public Fuzzer(Target target, Target reference, FuzzOptions options) {
        this.target = target;
        this.reference = reference;
        this.options = options;
        this.protocols = options.protocols();
    }

    /**
     * Runs, printing findings and writing their fixtures as it goes.
     *
     * @return whether the two servers agreed throughout
     * @throws CannotRunException if the run cannot start, or the reference fails
     */
    public boolean run(Path folder, PrintWriter out, PrintWriter progress) {
        FuzzReport report = new FuzzReport(
                new FindingFiles(folder, reference, "understudy fuzz --seed " + options.seed()), out, progress);
        report.started(target, reference, options.seed());
        Tally tally = run(report);
        report.ended(tally);
        return tally.groups().isEmpty();
    }

    /** Ends the run after the current sequence. Any thread may call it. */
    public void stop() {
        stopped = true;
    }

    Tally run(Listener listener) {
        start = System.nanoTime();
        try (FuzzedServer trusted = new FuzzedServer(reference, options.timeout());
                FuzzedServer tested = new FuzzedServer(target, options.timeout())) {
            protocols = options.protocols().stream()
                    .filter(protocol -> protocol == Protocol.RESP2
                            || tested.player().abilities().resp3())
                    .toList();
            if (protocols.isEmpty()) {
                throw new CannotRunException(target.description() + " does not speak RESP3");
            }
            SequenceRunner runner = new SequenceRunner(trusted, tested, listener::adapted);
            CommandCatalog catalog = runner.catalog();
            List<CommandSyntax> selected = Grammar.read(trusted.connection(anyProtocol()), catalog)
                    .select(options.commands(), options.families());

            trusted.empty(anyProtocol());
            Set<FuzzFeature> features = features(trusted, tested, listener);
            SequenceGenerator generator = new SequenceGenerator(
                    options.seed(),
                    selected,
                    features,
                    catalog,
                    commandsOf(tested),
                    Payloads.read(trusted.connection(anyProtocol())));
            for (int deaths = 0; deaths < MAX_DEATHS; deaths++) {
                try {
                    fuzz(generator, runner, listener);
                    runner.run(new Sequence(anyProtocol(), List.of())); // Leaves the target empty.
                    break;
                } catch (SequenceRunner.TargetDown down) {
                    note(down.finding(), listener);
                    generator.retire(down.finding().command());
                    if (!restart(tested, listener)) {
                        break;
                    }
                }
            }
            trusted.empty(anyProtocol());
            return tally();
        } catch (IOException e) {
            throw new CannotRunException(
                    "the reference, " + reference.description() + ", failed after " + commands + " commands with seed "
                            + options.seed() + ": " + e.getMessage(),
                    e);
        }
    }

    private void fuzz(SequenceGenerator generator, SequenceRunner runner, Listener listener) throws IOException {
        // The engine in this process cannot die without us, so we need not know which command it had got to.
        boolean pipelined = Safeguards.isOurs(target) && target.server().dialect() != null;
        while (!stopped
                && generator.hasCommands()
                && commands < options.count()
                && elapsed().compareTo(options.time()) < 0) {
            Protocol protocol = protocols.get((int) (sequences++ % protocols.size()));
            Sequence sequence = generator.next(protocol);
            SequenceRunner.Round round = pipelined ? runner.runPipelined(sequence) : runner.run(sequence);
            commands += round.compared();
            for (Divergence divergence : round.divergences()) {
                // Only a reply's group is known without shrinking.
                if (groups.computeIfPresent(divergence.signature(), (group, seen) -> seen + 1) == null) {
                    Optional<FuzzFinding> found = new Triage(runner, SHRINK_BUDGET).examine(sequence, divergence);
                    found.ifPresent(finding -> {
                        note(finding, listener);
                        if (finding.isUnsupported() || finding.divergence() instanceof Divergence.NoReply) {
                            generator.retire(finding.command());
                        }
                    });
                    if (found.isPresent() && found.get().divergence() instanceof Divergence.InData) {
                        break; // The later ones would be traced back to the same write.
                    }
                }
            }
            listener.progressed(tally());
        }
    }

    private Set<FuzzFeature> features(FuzzedServer trusted, FuzzedServer tested, Listener listener) {
        Set<FuzzFeature> features = EnumSet.noneOf(FuzzFeature.class);
        features.addAll(options.features());
        if (!protocols.contains(Protocol.RESP3)) {
            features.remove(FuzzFeature.INVALIDATIONS);
        }
        for (FuzzFeature feature : List.copyOf(features)) {
            Protocol protocol = feature == FuzzFeature.INVALIDATIONS ? Protocol.RESP3 : anyProtocol();
            FeatureProbe.obstacle(feature, tested, protocol)
                    .map(why -> "on the target " + why)
                    .or(() -> FeatureProbe.obstacle(feature, trusted, protocol).map(why -> "on the reference " + why))
                    .ifPresent(why -> {
                        features.remove(feature);
                        listener.leftOut(feature, why);
                    });
        }
        return features;
    }

    private void note(FuzzFinding finding, Listener listener) {
        if (groups.merge(finding.group(), 1L, Long::sum) > 1) {
            return;
        }
        if (finding.isUnsupported()) {
            listener.lacks(finding);
        } else {
            listener.found(finding);
        }
    }

    /** Only a target that we started is sure to come back. Returns whether it has. */
    private boolean restart(FuzzedServer tested, Listener listener) {
        if (!target.canRestart()) {
            return false;
        }
        Outage outage = tested.player().finish();
        listener.adapted("was restarted, and the run goes on without that command. Its log ended so:"
                + (outage == null
                        ? ""
                        : outage.log().stream().map(line -> "\n    " + line).collect(Collectors.joining())));
        return tested.player().loss() == null;
    }

    /** A target that will not list its commands is taken to have them all. */
    private static Predicate<byte[][]> commandsOf(FuzzedServer server) {
        CommandCatalog catalog = server.player().catalog();
        return catalog.all().isEmpty() ? command -> true : command -> catalog.find(command) != null;
    }

    private Protocol anyProtocol() {
        return protocols.get(0);
    }

    private Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - start);
    }

    private Tally tally() {
        return new Tally(commands, sequences, elapsed(), Collections.unmodifiableMap(groups));
    }
}
