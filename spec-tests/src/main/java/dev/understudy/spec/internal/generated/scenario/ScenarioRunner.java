package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fuzz.Divergence.InReply;
import dev.understudy.spec.internal.fuzz.SequenceComparison;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds a target to the reference's replies. Scenarios are pipelined in batches, and only replies are compared, so a
 * scenario reads back whatever it wants checked. A difference counts once a second run of its batch has repeated it.
 */
public final class ScenarioRunner {
    /** A server that stops reading while its replies go unread must still be able to take a whole batch. */
    private static final int BATCH_BYTES = 32 * 1024;

    private final Trial trial;
    private final CommandCatalog catalog;
    private final RespConnection reference;
    private final RespConnection target;
    private final Set<String> reported = new HashSet<>();
    private int ofItsVersion;

    private ScenarioRunner(Trial trial) throws IOException {
        this.trial = trial;
        this.catalog = trial.catalog();
        this.reference = trial.connect(trial.reference());
        this.target = trial.connect();
    }

    /** Runs them all, unless the target fails too many or stops answering. With none to run, the case is skipped. */
    public static void run(Trial trial, Iterable<Scenario> scenarios) throws IOException {
        ScenarioRunner runner = new ScenarioRunner(trial);
        Iterator<Scenario> rest = scenarios.iterator();
        if (!rest.hasNext()) {
            throw trial.skip("the reference's grammar gives it nothing to run");
        }
        boolean answering = true;
        while (answering && rest.hasNext() && !trial.hasFailedEnough()) {
            List<Scenario> batch = new ArrayList<>();
            for (long bytes = 0;
                    rest.hasNext() && bytes < BATCH_BYTES;
                    bytes += batch.get(batch.size() - 1).bytes()) {
                batch.add(rest.next());
            }
            answering = runner.run(batch);
        }
    }

    /** Returns whether the target answered everything. */
    private boolean run(List<Scenario> scenarios) throws IOException {
        Map<Integer, InReply> first = differences(scenarios, reference);
        if (first == null || first.isEmpty()) {
            return first != null;
        }
        Map<Integer, InReply> second = differences(scenarios, reference);
        if (second == null) {
            return false;
        }
        first.entrySet().removeIf(entry -> !isRepeated(entry.getValue(), second.get(entry.getKey())));
        if (!first.isEmpty() && !dropThoseOfItsVersion(scenarios, first)) {
            return false;
        }
        first.forEach((index, found) -> report(scenarios.get(index).sent(), found));
        return true;
    }

    /**
     * The first difference in each scenario that has one, by its index. Null if the target stopped answering, which has
     * then been reported.
     */
    private @Nullable Map<Integer, InReply> differences(List<Scenario> scenarios, RespConnection judge)
            throws IOException {
        long start = System.nanoTime();
        Batch expected = new Batch(judge, scenarios);
        Batch actual = new Batch(target, scenarios);
        Batch.run(List.of(expected, actual));
        Duration lag = Duration.ofNanos(System.nanoTime() - start);
        if (expected.failure() != null) {
            throw new CannotRunException(
                    "lost the reference: " + expected.failure().getMessage(), expected.failure());
        }
        Map<Integer, InReply> found = new TreeMap<>();
        for (int i = 0; i < scenarios.size(); i++) {
            List<byte[][]> commands = scenarios.get(i).sent();
            List<Reply> replies = actual.repliesTo(i);
            if (replies.size() < commands.size()) {
                reportSilence(commands, replies.size(), expected.repliesTo(i).get(replies.size()), actual);
                return null;
            } else if (!replies.equals(expected.repliesTo(i))) {
                SequenceComparison comparison = new SequenceComparison(catalog, lag);
                comparison.examine(commands, expected.repliesTo(i), replies);
                if (!comparison.divergences().isEmpty()) {
                    found.put(i, (InReply) comparison.divergences().get(0));
                }
            }
        }
        if (actual.failure() != null) {
            throw actual.failure();
        }
        return found;
    }

    private static boolean isRepeated(InReply first, @Nullable InReply second) {
        return second != null && second.step() == first.step();
    }

    /**
     * A target that claims another release than the reference's may answer as that release does. The engine's dialect
     * says how that is, and excuses a scenario only if the target agrees with it from the first reply to the last.
     */
    private boolean dropThoseOfItsVersion(List<Scenario> scenarios, Map<Integer, InReply> found) throws IOException {
        Dialect claimed = trial.server().server().nearestDialect();
        if (claimed == trial.reference().server().nearestDialect()) {
            return true;
        }
        try (Target model = TargetSpec.parse("engine:" + claimed).start()) {
            Map<Integer, InReply> unexcused = differences(scenarios, trial.connect(model));
            if (unexcused == null) {
                return false;
            }
            int before = found.size();
            found.keySet().retainAll(unexcused.keySet());
            // Its first difference from the reference may be one that its release explains.
            found.replaceAll(unexcused::getOrDefault);
            ofItsVersion += before - found.size();
        }
        if (ofItsVersion > 0) {
            trial.note(ofItsVersion + " of its sequences differ from the reference as " + claimed + " does");
        }
        return true;
    }

    private void report(List<byte[][]> commands, InReply found) {
        if (reported.add(found.signature())) {
            trial.differs(
                    commands.get(found.step()),
                    commands.subList(0, found.step()),
                    found.difference(),
                    found.expected(),
                    found.actual());
        }
    }

    private void reportSilence(List<byte[][]> commands, int step, Reply expected, Batch actual) {
        trial.fail(
                Excerpt.of(commands.get(step)),
                "no usable answer to it, or to a command pipelined behind it",
                commands.subList(0, step).stream().map(Excerpt::of).toList(),
                Excerpt.of(Expected.of(expected), trial.protocol()),
                "(" + Objects.requireNonNull(actual.failure()).getMessage() + ")");
    }
}
