package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.importing.transcript.CliOutput;
import dev.understudy.spec.internal.importing.transcript.Example;
import dev.understudy.spec.internal.play.Player;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An example as it ran on the reference, after the commands that it builds on. */
record ExampleRun(List<Turn> turns) {
    /**
     * One command, and what came of it.
     *
     * @param refusal why it was left out, or null if it ran
     * @param answers one for each protocol, RESP2 first; none if it was left out
     */
    record Turn(Example.Entry entry, @Nullable String refusal, List<Answer> answers) {
        boolean ran() {
            return refusal == null;
        }

        /** Whether it belongs to the example itself. */
        boolean isOwn() {
            return entry.line() > 0;
        }

        @Nullable
        Reply reply() {
            return ran() ? answers.get(0).reply() : null;
        }

        @Nullable
        Reply claim() {
            Reply claim = entry.notation() == Example.Notation.OTHER ? null : CliOutput.read(entry.output());
            boolean aboutSomethingElse = claim != null
                    && entry.notation() == Example.Notation.COMMENT
                    && !Claims.isOfSameType(claim, reply());
            return aboutSomethingElse ? null : claim;
        }

        boolean showsReply() {
            return entry.notation() == Example.Notation.COMMENT
                    ? claim() != null
                    : !entry.output().isEmpty();
        }

        /** Whether the page shows this very reply, in either protocol. */
        boolean isAsClaimed() {
            Reply claim = claim();
            boolean mayBeRaw = entry.notation() == Example.Notation.CLI_OR_RAW && showsReply();
            return answers.stream()
                    .map(Answer::reply)
                    .filter(Objects::nonNull)
                    .anyMatch(real ->
                            (claim != null && Claims.spelledLike(claim, real).equals(real))
                                    || (mayBeRaw && Claims.isRawForm(entry.output(), real)));
        }
    }

    /** Runs the commands that may be run. Each that turns out to be of no use is left out, and the rest run again. */
    static ExampleRun of(List<Example.Entry> entries, CommandFilter filter, Player reference) {
        List<Turn> turns = new ArrayList<>();
        for (Example.Entry entry : entries) {
            turns.add(new Turn(
                    entry, entry.flaw() == null ? filter.refusal(entry.command()) : entry.flaw(), new ArrayList<>()));
        }
        ExampleRun exampleRun = new ExampleRun(turns);
        while (!exampleRun.play(reference, Protocol.RESP2) || !exampleRun.play(reference, Protocol.RESP3)) {
            turns.forEach(turn -> turn.answers().clear());
        }
        return exampleRun;
    }

    /** The commands that ran. */
    List<Action.Run> runs() {
        List<Example.Entry> ran =
                turns.stream().filter(Turn::ran).map(Turn::entry).toList();
        return GeneratedIds.link(
                ran.stream().map(Example.Entry::run).toList(),
                index -> CliOutput.read(ran.get(index).output()));
    }

    long count(Predicate<Turn> test) {
        return turns.stream().filter(Turn::isOwn).filter(test).count();
    }

    /** Gives each turn its answer, or refuses one more and returns false. */
    private boolean play(Player reference, Protocol protocol) {
        List<Answer> answers =
                reference.play(runs().stream().map(ExampleRun::impatient).toList(), protocol);
        if (!answers.isEmpty() && answers.get(0) instanceof Answer.Broken broken) {
            throw new CannotRunException("the reference has stopped answering: " + Printable.of(broken.cause()));
        }
        Iterator<Answer> rest = answers.iterator();
        for (int i = 0; i < turns.size(); i++) {
            Turn turn = turns.get(i);
            if (turn.ran()) {
                Answer answer = rest.next();
                String refusal = CommandFilter.refusal(turn.entry().command(), answer);
                if (refusal != null) {
                    turns.set(i, new Turn(turn.entry(), refusal, turn.answers()));
                    return false;
                }
                turn.answers().add(answer);
            }
        }
        return true;
    }

    private static Step impatient(Action.Run run) {
        String line = CliQuoting.join(CommandFilter.impatient(run.command()));
        return Step.of(new Action.Run(run.client(), line).savedAs(run.save()));
    }
}
