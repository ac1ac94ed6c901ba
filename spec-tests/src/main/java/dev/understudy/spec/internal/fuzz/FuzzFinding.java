package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A difference with the smallest sequence known to show it.
 *
 * @param command the one to blame, in lower case
 * @param shrunk false if it did not show again, or if it killed the target
 */
record FuzzFinding(String command, Divergence divergence, Sequence sequence, boolean shrunk) {
    /** The commands were pipelined, so the replies that arrived do not tell which of them did it. */
    static FuzzFinding ofDeath(Sequence sequence, String cause) {
        return new FuzzFinding(
                "target",
                new Divergence.NoReply("went down during this sequence (" + cause + "), so the run ends"),
                sequence,
                false);
    }

    boolean isUnsupported() {
        return divergence instanceof Divergence.InReply reply
                && reply.difference().kind() == Kind.UNSUPPORTED;
    }

    /** Equal for findings that are likely one fault. */
    String group() {
        return divergence instanceof Divergence.InReply
                ? divergence.signature()
                : command + " " + divergence.signature();
    }

    /** Such as {@code GETRANGE: null bulk string instead of bulk string}. */
    String title() {
        String what;
        if (divergence instanceof Divergence.InReply reply) {
            what = reply.difference().detail();
        } else if (divergence instanceof Divergence.InData data) {
            what = "leaves " + data.key().describe();
        } else {
            what = ((Divergence.NoReply) divergence).cause();
        }
        return command.toUpperCase(Locale.ROOT) + ": " + what;
    }

    /** The commands, and after them one that shows a difference in the data. */
    List<byte[][]> steps() {
        List<byte[][]> steps = new ArrayList<>(sequence.commands());
        if (divergence instanceof Divergence.InData data) {
            DatasetComparison.Finding found = data.key();
            if (found.database() != 0 || steps.stream().anyMatch(step -> Arguments.is(step, 0, "select"))) {
                steps.add(Commands.select(found.database()));
            }
            byte[] key = found.key().bytes();

            if (found.outcome() instanceof Difference difference && difference.kind() == Kind.EXPIRY) {
                steps.add(KeyType.command("TTL _", key));
            } else {
                steps.add(KeyType.named(found.expected().type())
                        .map(type -> type.content(key))
                        .orElse(KeyType.command("TYPE _", key)));
            }
        }
        return steps;
    }
}
