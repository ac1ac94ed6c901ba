package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Action;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a failure may depend on beside the commands that were sent. On a server that is unsteady in one of these, the
 * failing cases change from run to run, so a list of known failures names the kind and not the cases.
 */
public enum Timing implements Labelled {
    /** Which of several clients that send at once gets its turn. */
    RACES,
    /** When a client that waits is served or sent a message, and in which order. */
    WAKE_UPS,
    /** Just when a key expires, or is said to. */
    DEADLINES,
    /** Which members a random command picks. */
    PICKS;

    private static final long NEAR_MILLIS = 1000;

    /** That of a fixture's case in which a client is to be woken, or null. */
    static @Nullable Timing of(CaseSteps script) {
        return IntStream.range(0, script.size())
                        .anyMatch(index -> script.step(index).action() instanceof Action.Run run
                                && Timeout.longestWaitMillis(script.command(index)) > 0
                                && script.isAnsweredLater(index, run.client()))
                ? WAKE_UPS
                : null;
    }

    /** Whether the step compares its deadline with the key's, which is a tie only while neither drifts. */
    static boolean comparesDeadlines(Discrepancy step) {
        return step.traits().has(Trait.COMPARES_EXPIRY)
                && Arguments.has(step.command(), 3, "gt", "lt")
                && step.wanted() instanceof Reply.Int
                && step.error() == null
                && step.before().stream().anyMatch(earlier -> asksForSameDeadline(earlier, step.command()));
    }

    /** Whether both servers answered the step with members of their own choice. */
    static boolean isRandomPick(Discrepancy step) {
        Rule rule = step.traits().reply();
        return (rule == Rule.RANDOM_MEMBERS || rule == Rule.RANDOM_POP)
                && !step.wantedError()
                && step.error() == null
                && step.given().reply() != null;
    }

    /** Whether a subscriber got one message where another was due. */
    static boolean isOtherMessage(Discrepancy step) {
        return Stream.of(step.wanted(), step.given().reply())
                .allMatch(reply -> step.command().length == 0
                        && Fields.text(Fields.get(reply, 0)).endsWith("message"));
    }

    /** Whether a command that may block was answered with garbage. */
    static boolean isGarbledWait(Discrepancy step) {
        return step.given() instanceof Answer.Broken broken
                && broken.how() == Breakdown.OTHER
                && step.command().length > 0
                && Timeout.longestWaitMillis(step.command()) > 0;
    }

    /** What else varies on a server that is unsteady in this. A wake-up is a race too, but one that seldom shows twice. */
    Set<Timing> withImplied() {
        return this == RACES ? Set.of(RACES, WAKE_UPS) : Set.of(this);
    }

    /** Whether one of the commands gives a key a deadline that has passed or is about to. */
    static boolean setsNearDeadline(List<byte[][]> commands) {
        return commands.stream()
                .map(command -> ExpiryArgument.askedBy(command, Traits.of(command)))
                .anyMatch(time -> time != null
                        && time.millis() <= NEAR_MILLIS + (time.absolute() ? System.currentTimeMillis() : 0));
    }

    /** Whether the step read a deadline, and it was off by a second or less. */
    static boolean isNearMiss(Discrepancy step) {
        Rule rule = step.traits().reply();
        return (rule == Rule.SECONDS || rule == Rule.MILLISECONDS)
                && step.wanted() instanceof Reply.Int wanted
                && step.given().reply() instanceof Reply.Int given
                && areNear(wanted.value(), given.value(), rule == Rule.SECONDS ? 1 : NEAR_MILLIS);
    }

    /** The same for a key that a case has left. */
    static boolean isNearMiss(DatasetComparison.Finding finding, Difference difference) {
        return difference.kind() == Outcome.Kind.EXPIRY
                && areNear(finding.expected().ttlMillis(), finding.actual().ttlMillis(), NEAR_MILLIS);
    }

    private static boolean asksForSameDeadline(byte[][] one, byte[][] other) {
        ExpiryArgument.Time first = ExpiryArgument.askedBy(one, Traits.of(one));
        ExpiryArgument.Time second = ExpiryArgument.askedBy(other, Traits.of(other));
        return first != null
                && second != null
                && first.millis() == second.millis()
                && first.absolute() == second.absolute();
    }

    private static boolean areNear(long wanted, long given, long within) {
        // A server that keeps time in doubles rounds a deadline that is millions of years away by more than a second.
        return wanted >= 0 && given >= 0 && Math.abs(wanted - given) <= within + (long) (4 * Math.ulp((double) wanted));
    }
}
