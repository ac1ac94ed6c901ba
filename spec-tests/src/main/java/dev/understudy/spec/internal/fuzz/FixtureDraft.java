package dev.understudy.spec.internal.fuzz;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sequence as it was played, in the steps of a fixture. It says who blocks and who receives, and leaves the replies to
 * the recorder.
 */
final class FixtureDraft {
    /** `check` cannot tell that it came too late, so a key that is used before it expires lives this long. */
    private static final Duration AMPLE_LIFE = Duration.ofSeconds(1);

    private static final Duration MARGIN = Duration.ofMillis(10);

    /** A step with what the reference made of it, or with null for a wait. */
    private record Played(
            FuzzStep step, boolean hungUp, @Nullable StepResult result) {}

    private final List<Played> played = new ArrayList<>();
    private boolean lastTookSeveralCalls;
    private @Nullable String sentTooMuch;

    /** @param hungUp whether the client was still blocked */
    void add(FuzzStep step, boolean hungUp, StepResult result) {
        played.add(new Played(step, hungUp, result));
        lastTookSeveralCalls = false;
    }

    void addWait() {
        played.add(new Played(new FuzzStep.AwaitExpiry(), false, null));
    }

    /** The target needed several calls for the last step, whatever the reference did. */
    void tookSeveralCalls() {
        lastTookSeveralCalls = true;
    }

    /** The target sent this client more than the reference did, in the last step. */
    void expectNothingMore(String client) {
        sentTooMuch = client;
    }

    List<Step> steps() {
        List<Step> steps = new ArrayList<>();
        Duration life = FuzzStep.Expire.LIFE;
        for (int i = 0; i < played.size(); i++) {
            FuzzStep step = played.get(i).step();
            StepResult result = played.get(i).result();
            boolean last = i == played.size() - 1;
            if (result == null) {
                steps.add(Step.of(new Action.Wait(life.plus(MARGIN))));
                continue;
            }
            if (played.get(i).hungUp()) {
                steps.add(Step.of(new Action.Close(step.client())));
            }
            if (step instanceof FuzzStep.Expire) {
                life = !last && played.get(i + 1).result() == null ? life : AMPLE_LIFE;
                steps.add(run(step.client(), withLife(step.command(), life)));
            } else {
                steps.add(command(step, result, result.calls() > 1 || (last && lastTookSeveralCalls)));
            }
            result.delivered()
                    .forEach((client, replies) -> replies.stream()
                            .skip(client.equals(step.client()) ? result.early() : 0)
                            .forEach(reply -> steps.add(Step.of(new Action.Receive(client)))));
        }
        if (sentTooMuch != null) {
            steps.add(Step.of(new Action.Receive(sentTooMuch)).expecting(new Expected.Replies(List.of())));
        }
        return steps;
    }

    private static Step command(FuzzStep step, StepResult result, boolean severalCalls) {
        if (step instanceof FuzzStep.Fill fill) {
            return Step.of(fill.run());
        } else if (severalCalls && result.reply() instanceof Reply.Array all) {
            List<Expected> items = FollowedScan.items(step.command(), all).stream()
                    .map(Expected::of)
                    .toList();
            return run(step.client(), FollowedScan.asScript(step.command()))
                    .expecting(new Expected.Unordered(new Expected.Items(Expected.Kind.ARRAY, items)));
        }
        Step run = run(step.client(), step.command());
        return step.mayBlock() && result.early() == 0 ? run.expecting(Expected.Event.BLOCKS) : run;
    }

    private static byte[][] withLife(byte[][] command, Duration life) {
        byte[] brief = Ascii.bytes(FuzzStep.Expire.LIFE.toMillis());
        return Arrays.stream(command)
                .map(argument -> Arrays.equals(argument, brief) ? Ascii.bytes(life.toMillis()) : argument)
                .toArray(byte[][]::new);
    }

    private static Step run(String client, byte[][] command) {
        return Step.of(new Action.Run(client, CliQuoting.join(command)));
    }
}
