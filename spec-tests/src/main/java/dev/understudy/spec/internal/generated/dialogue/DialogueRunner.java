package dev.understudy.spec.internal.generated.dialogue;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.generated.dialogue.Dialogue.Transcript;
import dev.understudy.spec.internal.generated.dialogue.Dialogue.Turn;
import dev.understudy.spec.internal.generated.table.Line;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds a target to the reference's side of each dialogue. A first run waits for nothing that Redis does at once. A
 * difference counts only if a second run, which gives both servers time, has one too.
 */
final class DialogueRunner {
    private record Mismatch(int turn, String detail, boolean onlyWording) {}

    private final Trial trial;
    private final ReplyComparison rules;
    private final Dialogue reference;
    private final Dialogue target;
    private int ofItsVersion;

    private DialogueRunner(Trial trial) throws IOException {
        this.trial = trial;
        this.rules = new ReplyComparison(trial.catalog());
        this.reference = new Dialogue(trial, trial.reference());
        this.target = new Dialogue(trial, trial.server());
    }

    static void run(Trial trial, List<List<Line>> dialogues) throws IOException {
        DialogueRunner runner = new DialogueRunner(trial);
        boolean answering = true;
        for (int i = 0; i < dialogues.size() && answering && !trial.hasFailedEnough(); i++) {
            answering = runner.judge(dialogues.get(i));
        }
    }

    /** Returns false if the target left a command unanswered, since each such dialogue costs a timeout. */
    private boolean judge(List<Line> lines) throws IOException {
        Transcript expected = expected(reference, lines, false);
        Transcript actual = target.play(lines, false);
        Mismatch mismatch = compare(expected, actual);
        if (mismatch != null && !isRefusal(actual, mismatch)) {
            target.hangUp();
            expected = expected(reference, lines, true);
            actual = target.play(lines, true);
            mismatch = compare(expected, actual);
        }
        if (mismatch != null && !isOfItsVersion(lines, actual)) {
            target.hangUp();
            report(expected, actual, mismatch);
        }
        return !(actual.failure() instanceof SocketTimeoutException);
    }

    private static Transcript expected(Dialogue judge, List<Line> lines, boolean withPatience) throws IOException {
        Transcript transcript = judge.play(lines, withPatience);
        if (transcript.failure() != null && !withPatience) {
            return expected(judge, lines, true);
        } else if (transcript.failure() != null) {
            throw new CannotRunException(
                    "lost the reference: " + transcript.failure().getMessage(), transcript.failure());
        }
        return transcript;
    }

    /** A refused command is named before the difference that it causes, which for a blocking one comes earlier. */
    private @Nullable Mismatch compare(Transcript expected, Transcript actual) {
        Mismatch first = null;
        for (int i = 0; i < actual.turns().size(); i++) {
            Turn turn = actual.turns().get(i);
            Reply wanted = expected.turns().get(i).reply();
            Reply got = turn.reply();
            Mismatch mismatch = null;
            if (actual.failure() != null && i == actual.turns().size() - 1) {
                mismatch = new Mismatch(i, "no usable answer", false);
            } else if (wanted == null && got != null) {
                mismatch = new Mismatch(i, "it gave nothing to save", false);
            } else if (wanted != null
                    && got != null
                    && rules.compare(CliQuoting.split(turn.text()), wanted, got, trial.timeout())
                            instanceof Difference difference) {
                mismatch = new Mismatch(i, difference.detail(), difference.kind() == Outcome.Kind.ERROR_WORDING);
            }
            if (mismatch != null && isRefusal(actual, mismatch)) {
                return mismatch;
            }
            first = first == null || (first.onlyWording() && mismatch != null) ? mismatch : first;
        }
        return first;
    }

    /** Waiting does not help a server that lacks a command. */
    private boolean isRefusal(Transcript actual, Mismatch mismatch) {
        Reply reply = actual.turns().get(mismatch.turn()).reply();
        return reply != null
                && trial.abilities().refusalIn(new Answer.Replied(trial.protocol(), List.of(reply))) != null;
    }

    /** A target that claims another release may answer as the engine's dialect of that release does, all through. */
    private boolean isOfItsVersion(List<Line> lines, Transcript actual) throws IOException {
        Target model = trial.claimedRelease();
        if (model == null || compare(expected(new Dialogue(trial, model), lines, true), actual) != null) {
            return false;
        }
        trial.note(++ofItsVersion + " of its dialogues differ from the reference as "
                + model.server().dialect() + " does");
        return true;
    }

    private void report(Transcript expected, Transcript actual, Mismatch mismatch) {
        Turn turn = actual.turns().get(mismatch.turn());
        Reply wanted = expected.turns().get(mismatch.turn()).reply();
        byte[][] command = CliQuoting.split(turn.text());
        List<String> history = actual.turns().subList(0, mismatch.turn()).stream()
                .map(Turn::line)
                .toList();
        if (turn.reply() == null) {
            trial.wentSilent(command, history, wanted, Objects.requireNonNull(actual.failure()));
        } else {
            trial.differsAmongClients(
                    command,
                    "client " + turn.client() + ": " + mismatch.detail(),
                    history,
                    wanted == null ? Reply.bulk("(a value)") : wanted,
                    turn.reply());
        }
    }
}
