package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Notation;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.fuzz.Divergence;
import dev.understudy.spec.internal.fuzz.Divergence.InReply;
import dev.understudy.spec.internal.fuzz.SequenceComparison;
import dev.understudy.spec.internal.play.ControlConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a target to the reference's replies. Scenarios are pipelined in batches, and only replies are compared, so a
 * scenario reads back whatever it wants checked. A difference counts once another run has repeated it.
 */
public final class ScenarioRunner {
    /** A server that stops reading while its replies go unread must still be able to take a whole batch. */
    private static final int BATCH_BYTES = 32 * 1024;

    private static final int FIRST_BATCH_BYTES = 512;

    /** The target did not answer the last of these commands, or one pipelined behind it. */
    private static final class Silence extends Exception {
        private static final long serialVersionUID = 1L;

        private final transient List<byte[][]> commands;
        private final IOException failure;

        Silence(List<byte[][]> commands, IOException failure) {
            super(null, null, false, false);
            this.commands = commands;
            this.failure = failure;
        }

        byte[][] last() {
            return commands.get(commands.size() - 1);
        }
    }

    private final Trial trial;
    private final CommandCatalog catalog;
    private final RespConnection reference;
    private final Set<String> reported = new HashSet<>();
    private final IdentityHashMap<Scenario, String> leftOut = new IdentityHashMap<>();
    /** By signature, whether a difference at another command than the case's own is there without the case's own. */
    private final Map<String, Boolean> foreign = new HashMap<>();

    private final Controls controls;

    /** The signatures of the differences that a script or a transaction has also given with a plain command in it. */
    private final Set<String> ofCarriers = new HashSet<>();

    /** The commands on which the target has dropped its connection, although the reference took them. */
    private final Set<String> droppedOn = new HashSet<>();

    /** The commands that the target lacks and the case only uses, by their text, each with the words for that. */
    private final Map<String, String> obstacles = new HashMap<>();

    private RespConnection target;
    private @Nullable RespConnection toModel;
    private boolean isolates;
    private boolean avoidsSetresp;
    private boolean stepwise;
    private int ofItsVersion;

    private ScenarioRunner(Trial trial) throws IOException {
        this.trial = trial;
        this.catalog = trial.catalog();
        this.reference = trial.connect(trial.reference());
        this.target = trial.connect();
        this.controls = new Controls(trial, reference, () -> stepwise);
    }

    /** Runs them all, unless the target fails too many or stops answering. With none to run, the case is skipped. */
    public static void run(Trial trial, Iterable<Scenario> scenarios) throws IOException {
        ScenarioRunner runner = new ScenarioRunner(trial);
        Iterator<Scenario> rest = scenarios.iterator();
        if (!rest.hasNext()) {
            throw trial.skip("the reference's grammar gives it nothing to run");
        }
        // A large first batch would put off the end of a case that fails at once.
        int batchBytes = FIRST_BATCH_BYTES;
        int count = 0;
        while (rest.hasNext() && !trial.hasFailedEnough()) {
            List<Scenario> batch = new ArrayList<>();
            for (long bytes = 0;
                    rest.hasNext() && bytes < batchBytes;
                    bytes += batch.get(batch.size() - 1).bytes()) {
                batch.add(rest.next());
            }
            count += batch.size();
            batchBytes = Math.min(BATCH_BYTES, 4 * batchBytes);

            try {
                runner.run(batch);
            } catch (Silence silence) {
                if (!runner.getPast(runner.narrowed(silence, batch), batch)) {
                    return;
                }
            }
        }
        trial.leavesNoClientBusy();
        runner.tellOfExcuses(count);
    }

    private List<Scenario> playable(List<Scenario> batch) {
        List<Scenario> playable = new ArrayList<>();
        for (Scenario scenario : batch) {
            Optional<String> obstacle = obstacleInSetUp(scenario);
            // A proxy may pass a write on to a database that we cannot select, and so cannot empty.
            if (trial.abilities().databases() == 1 && scenario.usesOtherDatabase()) {
                leftOut.put(scenario, "needs more databases");
            } else if (avoidsSetresp && scenario.hasScriptInResp3()) {
                leftOut.put(scenario, "needs redis.setresp, which has a fault of its own");
            } else if (obstacle.isPresent()) {
                leftOut.put(scenario, obstacle.get());
            } else {
                playable.add(scenario);
            }
        }
        return playable;
    }

    /** Nothing is judged after an obstacle, so a scenario that meets one before the case's command need not be sent. */
    private Optional<String> obstacleInSetUp(Scenario scenario) {
        return obstacles.isEmpty() || scenario.commands().stream().noneMatch(this::isOwn)
                ? Optional.empty()
                : scenario.sent().stream()
                        .takeWhile(command -> !isOwn(command))
                        .flatMap(command -> Stream.ofNullable(obstacles.get(CliQuoting.join(command))))
                        .findFirst();
    }

    private void run(List<Scenario> batch) throws IOException, Silence {
        List<Scenario> scenarios = playable(batch);
        if (scenarios.isEmpty()) {
            return;
        }
        Map<Integer, List<InReply>> found = differences(scenarios, trial.reference(), reference);
        if (!found.isEmpty() && learnsToAvoid(scenarios)) {
            target.abort();
            target = trial.connect();
            run(scenarios);
            return;
        }
        // One fault shows in many scenarios, and once it is settled in the first, the others hold no news.
        for (Map.Entry<Integer, List<InReply>> entry : found.entrySet()) {
            Scenario scenario = scenarios.get(entry.getKey());
            List<InReply> own = entry.getValue();
            dropKnown(scenario, own);
            if (!own.isEmpty() && !trial.hasFailedEnough()) {
                Map<Integer, List<InReply>> alone = repeated(List.of(scenario), Map.of(0, own));
                own.removeAll(alone.getOrDefault(0, List.of()));
                settle(List.of(scenario), alone);
            }
        }
        // What is left came by chance, or needs the scenarios before its own. Having failed to repeat once, it must
        // twice.
        found.values().removeIf(List::isEmpty);
        if (scenarios.size() > 1 && !trial.hasFailedEnough()) {
            settle(scenarios, repeated(scenarios, repeated(scenarios, found)));
        }
    }

    /** Whether a fault of transactions or scripts as such is now found, which would make other commands look wrong. */
    private boolean learnsToAvoid(List<Scenario> scenarios) throws IOException {
        if (!isolates && scenarios.stream().anyMatch(Scenario::hasTransaction) && controls.abortsLeaveATrace()) {
            isolates = true;
            return true;
        } else if (!avoidsSetresp && scenarios.stream().anyMatch(Scenario::hasScriptInResp3)) {
            avoidsSetresp = controls.setrespIsFaulty();
            return avoidsSetresp;
        }
        return false;
    }

    /** Removes the differences that are reported already, or are known to be another command's. */
    private void dropKnown(Scenario scenario, List<InReply> found) throws IOException {
        for (Iterator<InReply> rest = found.iterator(); rest.hasNext(); ) {
            InReply each = rest.next();
            byte[][] command = scenario.sent().get(each.step());
            if (ofCarriers.contains(each.signature()) && controls.isOfItsCarrier(command, each)) {
                leftOut.putIfAbsent(scenario, needsRight(Arguments.word(command, 0)));
                rest.remove();
            } else if (!isNews(scenario, each)) {
                rest.remove();
            }
        }
    }

    private boolean isNews(Scenario scenario, InReply found) {
        if (foreign.getOrDefault(found.signature(), false)) {
            leftOut.putIfAbsent(scenario, needsRight(found.name()));
            return false;
        }
        return !reported.contains(found.signature());
    }

    /** Those of the differences that another run of the scenarios has at the same steps. */
    private Map<Integer, List<InReply>> repeated(List<Scenario> scenarios, Map<Integer, List<InReply>> found)
            throws IOException, Silence {
        Map<Integer, List<InReply>> repeated = new TreeMap<>();
        if (!found.isEmpty()) {
            differences(scenarios, trial.reference(), reference)
                    .forEach((index, again) -> repeated.put(
                            index,
                            found.getOrDefault(index, List.of()).stream()
                                    .filter(first -> again.stream().anyMatch(second -> second.step() == first.step()))
                                    .toList()));
            repeated.values().removeIf(List::isEmpty);
        }
        return repeated;
    }

    /** Reports the differences, but for those that the target's release explains or that are another command's. */
    private void settle(List<Scenario> scenarios, Map<Integer, List<InReply>> found) throws IOException, Silence {
        if (!found.isEmpty()) {
            dropThoseOfItsVersion(scenarios, found);
        }
        for (Map.Entry<Integer, List<InReply>> entry : found.entrySet()) {
            Scenario scenario = scenarios.get(entry.getKey());
            for (InReply each : entry.getValue()) {
                byte[][] command = scenario.sent().get(each.step());
                if (controls.isOfItsCarrier(command, each)) {
                    ofCarriers.add(each.signature());
                    leftOut.putIfAbsent(scenario, needsRight(Arguments.word(command, 0)));
                } else if (isForeign(scenario, each)) {
                    leftOut.putIfAbsent(scenario, needsRight(each.name()));
                } else {
                    report(scenario.sent(), each);
                }
            }
        }
    }

    /** The differences that are news, by the index of their scenario. */
    private Map<Integer, List<InReply>> differences(List<Scenario> scenarios, Target judge, RespConnection toJudge)
            throws IOException, Silence {
        long start = System.nanoTime();
        Batch expected = new Batch(trial, judge, toJudge, false, false);
        Batch actual;
        if (trial.abilities().dropsConnections()) {
            Batch.run(scenarios, List.of(expected));
            actual = runBetweenDrops(scenarios, expected);
        } else {
            actual = new Batch(trial, trial.server(), target, stepwise, isolates);
            Batch.run(scenarios, List.of(expected, actual));
        }
        target = actual.connection();
        Duration lag = Duration.ofNanos(System.nanoTime() - start);
        if (expected.failure() != null) {
            throw new CannotRunException(
                    "lost the reference: " + expected.failure().getMessage(), expected.failure());
        }
        Map<Integer, List<InReply>> found = new TreeMap<>();
        for (int i = 0; i < scenarios.size(); i++) {
            List<byte[][]> commands = scenarios.get(i).sent();
            List<Reply> replies = actual.repliesTo(i, commands.size());
            List<Reply> wanted = expected.repliesTo(i, commands.size());
            if (actual.failure() != null && (replies.size() < commands.size() || i == scenarios.size() - 1)) {
                throw new Silence(commands.subList(0, Math.min(replies.size() + 1, commands.size())), actual.failure());
            } else if (!replies.equals(wanted)) {
                found.put(i, compare(scenarios.get(i), wanted, replies, lag));
            }
        }
        found.values().removeIf(List::isEmpty);
        return found;
    }

    /**
     * Expects the target to drop its connection where the judge gave an error, and on the commands where it has done so
     * before. If it does elsewhere, it gets the scenarios again step by step.
     */
    private Batch runBetweenDrops(List<Scenario> scenarios, Batch expected) throws IOException {
        List<List<byte[][]>> sent = scenarios.stream().map(Scenario::sent).toList();
        BiPredicate<Integer, Integer> foreseen = (index, step) -> step
                        < sent.get(index).size()
                && (expected.isError(index, step)
                        || droppedOn.contains(Arguments.word(sent.get(index).get(step), 0)));
        Batch hasty = new Batch(trial, trial.server(), target, true, isolates).foreseeing(foreseen);
        Batch.run(scenarios, List.of(hasty));
        IOException failure = hasty.failure();
        if (failure == null || Breakdown.of(failure) != Breakdown.CLOSED) {
            return hasty;
        }
        hasty.connection().abort();
        Batch careful = new Batch(trial, trial.server(), trial.connect(), true, isolates);
        careful.cleanUpAfter(new Scenario(sent.stream().flatMap(List::stream).toList()));
        Batch.run(scenarios, List.of(careful));
        for (int index = 0; index < sent.size(); index++) {
            for (int step = 0; step < sent.get(index).size(); step++) {
                if (careful.isError(index, step) && !foreseen.test(index, step)) {
                    droppedOn.add(Arguments.word(sent.get(index).get(step), 0));
                }
            }
        }
        return careful;
    }

    private List<InReply> compare(Scenario scenario, List<Reply> wanted, List<Reply> given, Duration lag) {
        List<byte[][]> commands = scenario.sent();
        List<Reply> replies = IntStream.range(0, given.size())
                .mapToObj(i -> trial.asRead(commands.get(i), given.get(i)))
                .toList();
        for (int i = 0; i < replies.size(); i++) {
            if (Refusal.of(replies.get(i)) == Refusal.FORBIDDEN && isOwn(commands.get(i))) {
                throw trial.skip("needs a command that is " + Refusal.FORBIDDEN.words());
            }
        }
        SequenceComparison comparison = new SequenceComparison(catalog, lag);
        comparison.examine(commands, wanted, replies);
        List<InReply> news = new ArrayList<>();
        for (Divergence divergence : comparison.divergences()) {
            InReply found = (InReply) divergence;
            String obstacle = trial.obstacleAt(
                    commands.get(found.step()), commands.subList(0, found.step()), found.expected(), found.actual());
            if (!obstacle.isEmpty()) {
                leftOut.put(scenario, obstacle);
                if (Refusal.of(found.actual()) == Refusal.UNSUPPORTED) {
                    obstacles.put(CliQuoting.join(commands.get(found.step())), obstacle);
                }
                break;
            } else if (isNews(scenario, found)) {
                news.add(found);
            }
            if (found.actual().equals(ControlConnection.HUNG_UP)) {
                break;
            }
        }
        return news;
    }

    /**
     * A command that only fills or reads keys may have a fault of its own, which its own cases report. That shows when the
     * scenario is run again without the commands that the case is about.
     */
    private boolean isForeign(Scenario scenario, InReply found) throws IOException, Silence {
        if (isOwn(scenario.sent().get(found.step()))
                || trial.isAbout(RespConnection.command(found.name().split(" ", -1)))) {
            return false;
        }
        // What the case's command wrote decides what a read gives, but not how that is nested.
        if (Notation.shapeAloneDiffers(found.expected(), found.actual())
                && !found.name().equals("exec")
                && trial.hasSubject()) {
            return true;
        }
        // Nor does it decide what the server puts before the right error.
        if (found.expected() instanceof Reply.Err wanted
                && found.actual() instanceof Reply.Err given
                && given.text().endsWith(wanted.text())
                && trial.hasSubject()) {
            return true;
        }
        Boolean known = foreign.get(found.signature());
        if (known == null) {
            Scenario control = new Scenario(scenario.commands().stream()
                    .filter(command -> !isOwn(command) || trial.isAboutASiblingOf(command))
                    .toList());
            known = scenario.commands().stream().anyMatch(this::isOwn)
                    && differences(List.of(control), trial.reference(), reference).getOrDefault(0, List.of()).stream()
                            .anyMatch(again -> again.signature().equals(found.signature()));
            leftOut.remove(control);
            foreign.put(found.signature(), known);
        }
        return known;
    }

    private boolean isOwn(byte[][] command) {
        return trial.isAbout(command) || Traits.of(command).isScript();
    }

    private static String needsRight(String command) {
        return "needs " + command.toUpperCase(Locale.ROOT) + ", which has a fault of its own";
    }

    /** A scenario is excused only if the target agrees with the release that it claims from the first reply to the last. */
    private void dropThoseOfItsVersion(List<Scenario> scenarios, Map<Integer, List<InReply>> found)
            throws IOException, Silence {
        Target model = trial.claimedRelease();
        if (model != null) {
            toModel = toModel == null ? trial.connect(model) : toModel;
            Map<Integer, List<InReply>> unexcused = differences(scenarios, model, toModel);
            int before = found.size();
            found.keySet().retainAll(unexcused.keySet());
            // Its first difference from the reference may be one that its release explains.
            found.replaceAll(unexcused::getOrDefault);
            ofItsVersion += before - found.size();
        }
    }

    /** A server that dies takes its unsent replies with it, so only a run without a pipeline shows the culprit. */
    private Silence narrowed(Silence inPipeline, List<Scenario> batch) throws IOException {
        trial.noteSilence(inPipeline.last(), inPipeline.failure);
        if (trial.abilities().dropsConnections() || !startAfresh()) {
            return inPipeline;
        }
        try {
            differences(playable(batch), trial.reference(), reference);
            return inPipeline;
        } catch (Silence alone) {
            return alone;
        }
    }

    /** Goes on one scenario at a time if another command than the case's own has garbled the replies. Else it reports. */
    private boolean getPast(Silence first, List<Scenario> batch) throws IOException {
        if (!isForeign(first)) {
            report(first);
            return false;
        }
        for (Scenario scenario : batch) {
            try {
                run(List.of(scenario));
            } catch (Silence silence) {
                if (!isForeign(silence)) {
                    report(silence);
                    return false;
                }
                leftOut.put(scenario, needsRight(Arguments.word(silence.last(), 0)));
            }
        }
        return true;
    }

    /** A hang or a crash costs too much to try again, and is worth telling wherever it comes. */
    private boolean isForeign(Silence silence) throws IOException {
        if (Breakdown.of(silence.failure) != Breakdown.OTHER
                || isOwn(silence.last())
                || silence.commands.stream().noneMatch(this::isOwn)
                || new Scenario(silence.commands).endsInTransaction()
                || !startAfresh()) {
            return false;
        }
        // A second reply is the last command's own doing if those before it have one each, whatever data they left.
        Scenario before = new Scenario(silence.commands.subList(0, silence.commands.size() - 1));
        boolean twice = silence.failure instanceof Batch.TooManyReplies && !before.endsInTransaction();
        Scenario control = twice
                ? before
                : new Scenario(silence.commands.stream()
                        .filter(command -> !isOwn(command))
                        .toList());
        try {
            differences(List.of(control), trial.reference(), reference);
            return twice;
        } catch (Silence again) {
            return !twice && again.commands.size() == control.commands().size() && startAfresh();
        } finally {
            leftOut.remove(control);
        }
    }

    /** Empties the target, and goes on without a pipeline. False if it is lost. */
    private boolean startAfresh() throws IOException {
        target.abort();
        if (!trial.revive()) {
            return false;
        }
        stepwise = true;
        target = trial.connect();
        return true;
    }

    private void report(List<byte[][]> commands, InReply found) {
        if (reported.add(found.signature())) {
            byte[][] command = commands.get(found.step());
            boolean own = found.name().startsWith(Arguments.word(command, 0))
                    || found.name().equals("unknown");
            trial.differs(
                    command,
                    own ? command : RespConnection.command(found.name().split(" ", -1)),
                    commands.subList(0, found.step()),
                    found.difference(),
                    found.expected(),
                    found.actual());
        }
    }

    private void report(Silence silence) {
        trial.wentSilent(silence.last(), silence.commands.subList(0, silence.commands.size() - 1), silence.failure);
    }

    private void tellOfExcuses(int scenarios) {
        List<String> excuses = new ArrayList<>();
        leftOut.values().stream().sorted().findFirst().ifPresent(obstacle -> {
            if (leftOut.size() == scenarios) {
                throw trial.skip(obstacle);
            }
            excuses.add(leftOut.size() + " of its " + scenarios + " sequences were not judged in full: it " + obstacle);
        });
        if (ofItsVersion > 0) {
            excuses.add(ofItsVersion + " of its sequences differ from the reference as "
                    + trial.server().server().nearestDialect() + " does");
        }
        trial.note(String.join("; ", excuses));
    }
}
