package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.expect.Variability;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Gating;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.play.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets expectations from the reference. It plays a case several times in each protocol, and states for each step what
 * all the answers have in common, loosened where the command's comparison rule says that a correct server may answer
 * otherwise. It erases the server's data, so the caller checks first that it may.
 */
public final class Recorder implements AutoCloseable {
    private static final int RUNS = 2;
    private static final int RUNS_IF_RANDOM = 8;

    private final Player player;
    private final CommandCatalog catalog;

    public Recorder(Target reference) {
        this(reference, Player.DEFAULT_TIMEOUT);
    }

    /** A command that blocks for longer than the timeout is recorded as blocking. */
    public Recorder(Target reference, Duration timeout) {
        this.player = new Player(reference, timeout);
        this.catalog = player.catalog();
    }

    public Case record(Case draft) {
        return record(List.of(), draft);
    }

    /**
     * The case with an expectation for each step. One that already holds is kept as it is. What a reference other
     * than the case's base answers goes under {@code except}, or makes the case require it: see {@link Gating}.
     *
     * @throws UnrecordableException if the reference hangs or breaks, refuses the set-up, or never does what an
     *     {@code eventually} waits for
     */
    public Case record(List<Step> setup, Case draft) {
        return record(setup, List.of(), draft);
    }

    /** The same for a case in a file that has requirements of its own. */
    Case record(List<Step> setup, List<Gate> fileRequires, Case draft) {
        Gating gating = new Gating(server(), fileRequires, draft.requires());
        Case gated = withRequirement(draft, gating);
        CaseSteps script = new CaseSteps(
                setup, draft.steps().stream().map(this::forDiscovery).toList());
        Variability variability = new Variability(script, catalog, step -> false);
        List<List<Answer>> runs = runs(script, draft.protocols(), variability.isRandom() ? RUNS_IF_RANDOM : RUNS);
        List<Step> steps = new ArrayList<>();
        for (Step step : draft.steps()) {
            int index = setup.size() + steps.size();
            List<Answer> answers = runs.stream().map(run -> run.get(index)).toList();
            Expected old = step.expectedOf(server());
            if (!(step.action() instanceof Action.Exchange)
                    || (old != null && CommonExpectation.covers(old, answers))) {
                steps.add(step);
                continue;
            }
            if (step.expected() != null && CommonExpectation.covers(step.expected(), answers)) {
                steps.add(gating.holding(step, step.expected()));
                continue;
            }
            Variability.Source source = sourceFor(variability.at(index), old);
            Map<String, Expected> probes = new HashMap<>();
            Loosening loosening = new Loosening(
                    script,
                    command -> probes.computeIfAbsent(
                            CliQuoting.join(command), line -> probe(script, index, line, draft)));
            steps.add(gating.holding(
                    step, new CommonExpectation(exact -> loosening.apply(source, exact)).of(step, answers)));
        }
        return gated.withSteps(steps);
    }

    @Override
    public void close() {
        player.close();
    }

    CommandCatalog catalog() {
        return catalog;
    }

    private ServerInfo server() {
        return player.server().server();
    }

    /** Nothing is known of what the base answers to a new step, so the case must no longer run there. */
    private static Case withRequirement(Case draft, Gating gating) {
        Optional<Step> fresh = draft.steps().stream().filter(Step::isUnrecorded).findFirst();
        if (gating.isBase() || fresh.isEmpty()) {
            return draft;
        }
        if (!draft.requires().isEmpty()) {
            throw new UnrecordableException(
                    fresh.get(),
                    "its expectation must come from "
                            + ServerInfo.of(gating.base().release()).displayName()
                            + ", the oldest server that the case is for. Record it there first, or write 'requires: "
                            + gating.requirement() + "'");
        }
        return draft.requiring(gating.requirement());
    }

    /** Drops the expectation, unless it says something about how to read that cannot be found out. */
    private Step forDiscovery(Step step) {
        Expected expected = step.expectedOf(server());
        boolean guides = (step.action() instanceof Action.Run run && run.eventually())
                || (expected != null
                        && Stream.of(Protocol.values()).map(expected::in).anyMatch(each -> guidesReading(step, each)));
        return Step.at(step.line(), step.action()).expecting(guides ? expected : null);
    }

    private static boolean guidesReading(Step step, Expected expected) {
        return expected == Expected.Event.BLOCKS
                || (expected instanceof Expected.Replies several
                        && (several.replies().isEmpty() || step.action() instanceof Action.Receive));
    }

    private List<List<Answer>> runs(CaseSteps script, List<Protocol> protocols, int count) {
        List<List<Answer>> runs = new ArrayList<>();
        for (int run = 0; run < count; run++) {
            for (Protocol protocol : protocols) {
                List<Answer> answers = player.play(script, protocol);
                checkAlive(script, answers);
                checkComplete(script, answers);
                runs.add(answers);
            }
        }
        return runs;
    }

    /** A hang-up is an answer like any other, unless the server went with it. Clients that find it gone come later. */
    private void checkAlive(CaseSteps script, List<Answer> answers) {
        int hangUp = -1;
        for (int i = answers.size() - 1; i >= 0 && answers.get(i).reply() == null; i--) {
            hangUp = answers.get(i) instanceof Answer.Closed ? i : hangUp;
        }
        if (hangUp >= 0 && !player.prepare(CaseSteps.NONE)) {
            throw new UnrecordableException(
                    script.step(hangUp), "the reference went away at this step: " + player.trouble());
        }
    }

    private void checkComplete(CaseSteps script, List<Answer> answers) {
        for (int i = 0; i < answers.size(); i++) {
            Answer answer = answers.get(i);
            Step step = script.step(i);
            boolean needed = script.isSetup(i)
                    || (step.action() instanceof Action.Run run && run.eventually())
                    || (i == answers.size() - 1 && answers.size() < script.size());
            if (answer instanceof Answer.Broken || (needed && !script.isMet(i, answer, server()))) {
                throw new UnrecordableException(
                        step,
                        "the reference gave: "
                                + Excerpt.of(answer).lines().findFirst().orElse(""));
            }
        }
    }

    /**
     * What describes the server is recorded by type, unless the author asked for its value by writing one. On a server
     * that a case has to itself, the number of clients killed or unblocked is no such thing.
     */
    private static Variability.Source sourceFor(Variability.Source source, @Nullable Expected old) {
        byte[][] command = source.command();
        boolean exact = (old != null
                        && source.rule().variation() == Rule.Variation.SERVER
                        && Expectations.exactReply(old, Protocol.RESP3) != null)
                || Traits.of(command).has(Trait.COUNTS_CLIENTS);
        return exact ? new Variability.Source(command, Rule.EXACT, source.inherited(), source.queued()) : source;
    }

    /** Runs another command in place of a step, with no transaction to queue it and no member popped before it. */
    private Expected probe(CaseSteps script, int index, String command, Case draft) {
        List<Step> steps = new ArrayList<>();
        for (int i = 0; i < index; i++) {
            Traits traits = Traits.of(script.command(i));
            if (traits.reply() != Rule.RANDOM_POP
                    && !Arguments.word(script.command(i), 0).matches("multi|exec|discard")) {
                steps.add(script.step(i));
            }
        }
        String client = ((Action.Exchange) script.step(index).action()).client();
        steps.add(Step.of(new Action.Run(client, command)));
        List<Reply> replies = new ArrayList<>();
        for (Protocol protocol : draft.protocols()) {
            List<Answer> answers = player.play(steps, protocol);
            Reply reply = answers.size() == steps.size()
                    ? answers.get(steps.size() - 1).reply()
                    : null;
            replies.add(reply == null ? Reply.Nil.BULK : reply);
        }
        return Shapes.exact(replies.get(replies.size() - 1), replies.get(0));
    }
}
