package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Puts commands from elsewhere through the fuzzer's machinery: it plays them on two emptied servers, shrinks a
 * difference, and prints and writes the first of each group. It leaves the servers empty.
 */
public final class Reproducer implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration SHRINK_BUDGET = Duration.ofSeconds(20);

    /** One wrong reply can have many causes, as any write can spoil what GET reads. So many are looked into. */
    private static final int LEADS_PER_SIGNATURE = 20;

    private final FuzzedServer trusted;
    private final FuzzedServer tested;

    private final SequenceRunner runner;
    private final FuzzReport report;
    private final Map<String, Set<Set<String>>> leads = new HashMap<>();
    private final Set<String> groups = new HashSet<>();

    /** The fixtures go to the folder, and name the source as theirs. */
    public Reproducer(Target target, Target reference, Path folder, String source, PrintWriter out) throws IOException {
        report = new FuzzReport(new FindingFiles(folder, reference, source), out, out);
        trusted = new FuzzedServer(reference, TIMEOUT);
        tested = new FuzzedServer(target, TIMEOUT);

        runner = new SequenceRunner(trusted, tested, limit -> out.println(Printable.of("The target " + limit + ".")));
    }

    public CommandCatalog catalog() {
        return runner.catalog();
    }

    /**
     * Plays each sequence until the replies to its last command differ in the given way, and writes a fixture for that.
     * An earlier call of just that command counts too, since a difference there hides the later one.
     *
     * @param kind the label of the difference to look for, or null for any
     * @return why it did not show, or null if it did
     * @throws IOException if either server died, or the reference hung
     */
    public @Nullable String reproduce(Protocol protocol, List<List<byte[][]>> attempts, @Nullable String kind)
            throws IOException {
        if (protocol == Protocol.RESP3 && !tested.player().abilities().resp3()) {
            return "it needs RESP3";
        }
        String why = "the two servers agree";
        for (List<byte[][]> commands : attempts) {
            Sequence sequence = Sequence.of(protocol, commands);
            SequenceRunner.Round round = runner.run(sequence);
            for (Divergence divergence : round.divergences()) {
                if (divergence instanceof Divergence.InReply reply
                        && Arrays.deepEquals(commands.get(reply.step()), commands.get(commands.size() - 1))
                        && (kind == null || reply.label().equals(kind))) {
                    investigate(sequence, reply);
                    return null;
                }
            }
            if (!round.divergences().isEmpty()) {
                why = "another difference shows instead ("
                        + describe(round.divergences().get(0)) + ")";
            } else if (round.overlooked() != null) {
                why = "the replies differ, " + round.overlooked();
            }
        }
        return why;
    }

    public int fixturesWritten() {
        return groups.size();
    }

    @Override
    public void close() throws IOException {
        try (trusted;
                tested) {
            trusted.empty(Protocol.RESP2);
            tested.empty(Protocol.RESP2);
        }
    }

    private void investigate(Sequence sequence, Divergence.InReply divergence) throws IOException {
        Set<Set<String>> followed = leads.computeIfAbsent(divergence.signature(), signature -> new HashSet<>());
        Set<String> names = sequence.commands().stream()
                .map(command -> Arguments.word(command, 0))
                .collect(Collectors.toSet());
        if (followed.size() < LEADS_PER_SIGNATURE && followed.add(names)) {
            shrink(sequence, divergence)
                    .filter(finding -> groups.add(finding.group()))
                    .ifPresent(report::found);
        }
    }

    /** An unsupported command keeps its arguments: without them, its fixture would only test an arity error. */
    private Optional<FuzzFinding> shrink(Sequence sequence, Divergence.InReply divergence) throws IOException {
        if (divergence.difference().kind() == Kind.UNSUPPORTED) {
            Sequence alone = sequence.with(List.of(sequence.steps().get(divergence.step())));
            SequenceRunner.Round replay = runner.run(alone);
            Optional<Divergence> again = replay.find(divergence.signature());
            if (again.isPresent()) {
                return Optional.of(new FuzzFinding(
                        divergence.name(), again.get(), alone, replay.draft().steps(), true));
            }
        }
        return new Triage(runner, SHRINK_BUDGET).examine(sequence, divergence);
    }

    private static String describe(Divergence divergence) {
        return divergence instanceof Divergence.InReply reply ? reply.name() + " " + reply.label() : divergence.label();
    }
}
