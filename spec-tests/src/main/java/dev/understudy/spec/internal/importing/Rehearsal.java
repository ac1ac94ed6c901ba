package dev.understudy.spec.internal.importing;

import dev.understudy.proxy.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.run.Answer;
import dev.understudy.spec.internal.run.Player;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An example as it ran on the reference, after the commands that it builds on. */
record Rehearsal(List<Turn> turns) {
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
            return CliOutput.read(entry.output());
        }

        /** Whether the page shows this very reply, in either protocol. */
        boolean isAsClaimed() {
            Reply claim = claim();
            return claim != null
                    && answers.stream()
                            .map(Answer::reply)
                            .anyMatch(real -> real != null
                                    && Claims.spelledLike(claim, real).equals(real));
        }
    }

    /** Runs the commands, leaving out each that the map gives a reason against, or that turns out to have one. */
    static Rehearsal of(List<Example.Entry> entries, Map<Example.Entry, String> refused, Player reference) {
        Map<Example.Entry, String> refusals = new IdentityHashMap<>(refused);
        while (true) {
            List<Example.Entry> admitted = entries.stream()
                    .filter(entry -> !refusals.containsKey(entry))
                    .toList();
            List<Step> steps =
                    steps(admitted).stream().map(Rehearsal::impatient).toList();
            List<Answer> resp2 = reference.play(steps, Protocol.RESP2);
            if (refuseFirstFailure(admitted, resp2, refusals)) {
                continue;
            }
            List<Answer> resp3 = reference.play(steps, Protocol.RESP3);
            if (!refuseFirstFailure(admitted, resp3, refusals)) {
                return assemble(entries, refusals, resp2.iterator(), resp3.iterator());
            }
        }
    }

    /** The steps of the commands that ran. */
    List<Step> steps() {
        return steps(turns.stream().filter(Turn::ran).map(Turn::entry).toList());
    }

    long count(Predicate<Turn> test) {
        return turns.stream().filter(Turn::isOwn).filter(test).count();
    }

    private static List<Step> steps(List<Example.Entry> entries) {
        return GeneratedIds.link(
                entries.stream().map(Example.Entry::step).toList(),
                index -> CliOutput.read(entries.get(index).output()));
    }

    private static Step impatient(Step step) {
        Action.Run run = (Action.Run) step.action();
        return Step.of(
                new Action.Run(run.client(), CliQuoting.join(Admission.impatient(run.command())), false, run.save()));
    }

    private static boolean refuseFirstFailure(
            List<Example.Entry> entries, List<Answer> answers, Map<Example.Entry, String> refusals) {
        for (int i = 0; i < Math.min(entries.size(), answers.size()); i++) {
            if (i == 0 && answers.get(0) instanceof Answer.Broken broken) {
                throw new CannotRunException("the reference has stopped answering: " + Printable.of(broken.cause()));
            }
            String refusal = Admission.refusal(entries.get(i).command(), answers.get(i));
            if (refusal != null) {
                refusals.put(entries.get(i), refusal);
                return true;
            }
        }
        return false;
    }

    private static Rehearsal assemble(
            List<Example.Entry> entries,
            Map<Example.Entry, String> refusals,
            Iterator<Answer> resp2,
            Iterator<Answer> resp3) {
        List<Turn> turns = new ArrayList<>();
        for (Example.Entry entry : entries) {
            String refusal = refusals.get(entry);
            turns.add(new Turn(entry, refusal, refusal == null ? List.of(resp2.next(), resp3.next()) : List.of()));
        }
        return new Rehearsal(turns);
    }
}
