package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A difference with the smallest sequence known to show it.
 *
 * @param command the one to blame, in lower case
 * @param played the sequence as the steps of a fixture
 * @param shrunk false if it did not show again, or if it killed the target
 */
record FuzzFinding(String command, Divergence divergence, Sequence sequence, List<Step> played, boolean shrunk) {
    boolean isUnsupported() {
        return divergence instanceof Divergence.InReply reply
                && reply.difference().kind() == Kind.UNSUPPORTED;
    }

    /** Equal for findings that are likely one fault. */
    String group() {
        return divergence instanceof Divergence.AtStep
                ? divergence.signature()
                : command + " " + divergence.signature();
    }

    /** Such as {@code GETRANGE: null bulk string instead of bulk string}. */
    String title() {
        String what;
        if (divergence instanceof Divergence.InReply reply) {
            what = reply.difference().detail();
        } else if (divergence instanceof Divergence.InDelivery delivery) {
            what = delivery.label().replaceFirst("-", " ") + " for client " + delivery.client();
        } else if (divergence instanceof Divergence.InData data) {
            what = "leaves " + data.key().describe();
        } else {
            what = ((Divergence.NoReply) divergence).cause();
        }
        return command.toUpperCase(Locale.ROOT) + ": " + what;
    }

    /** The steps that were played, and after them one that shows a difference in the data. */
    List<Step> steps() {
        List<Step> steps = new ArrayList<>(played);
        if (divergence instanceof Divergence.InData data) {
            DatasetComparison.Finding found = data.key();
            if (found.database() != 0
                    || sequence.commands().stream().anyMatch(step -> Arguments.is(step, 0, "select"))) {
                steps.add(Step.run(Commands.select(found.database())));
            }
            byte[] key = found.key().bytes();

            if (found.outcome() instanceof Difference difference && difference.kind() == Kind.EXPIRY) {
                steps.add(Step.run(KeyType.command("TTL _", key)));
            } else {
                steps.add(Step.run(KeyType.named(found.expected().type())
                        .map(type -> type.content(key))
                        .orElse(KeyType.command("TYPE _", key))));
            }
        }
        return steps;
    }
}
