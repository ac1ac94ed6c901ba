package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Spelling;
import dev.understudy.spec.internal.fixture.Step;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The errors in what was just recorded. A mistyped command gets one too, and would then pass for ever. */
final class NewErrors {
    private NewErrors() {}

    /** Whether it expects an error, also one among the replies of a transaction. */
    static boolean holdsError(Expected expected) {
        return Stream.of(Protocol.values())
                .map(expected::in)
                .anyMatch(each -> isError(each) || parts(each).stream().anyMatch(NewErrors::holdsError));
    }

    /**
     * Refuses a step whose command the reference does not know, unless its author expected an error there.
     *
     * @throws UnrecordableException for the first such step
     */
    static void refuseUnknownCommands(Case before, Case after, CommandCatalog catalog) {
        for (int i = 0; i < before.steps().size(); i++) {
            Step step = before.steps().get(i);
            Expected now = after.steps().get(i).expected();
            if (step.action() instanceof Action.Run run
                    && now != null
                    && !Objects.equals(now, step.expected())
                    && (step.expected() == null || !isError(step.expected().in(Protocol.RESP2)))
                    && now.in(Protocol.RESP2) instanceof Expected.Value value
                    && value.reply() instanceof Reply.Err error
                    && error.text().matches("(?is)ERR unknown (sub)?command ['`].*")) {
                String meant = nearest(run.command(), catalog);
                throw new UnrecordableException(
                        step,
                        "the reference knows no such command" + (meant == null ? "." : "; did you mean " + meant + "?")
                                + " To record the error on purpose, write 'error: x' as a placeholder");
            }
        }
    }

    private static @Nullable String nearest(byte[][] command, CommandCatalog catalog) {
        boolean ofSubcommand = command.length > 1 && catalog.find(command) != null;
        List<String> names = catalog.namesAfter(ofSubcommand ? Ascii.lower(command[0]) + "|" : "");
        String meant = Spelling.nearest(Ascii.text(command[ofSubcommand ? 1 : 0]), names);
        return meant != null && ofSubcommand ? Ascii.upper(command[0]) + " " + meant : meant;
    }

    private static boolean isError(Expected expected) {
        return (expected instanceof Expected.Value value && value.reply() instanceof Reply.Err)
                || (expected instanceof Expected.Matches matches && matches.type() == Expected.ReplyType.ERROR)
                || (expected instanceof Expected.Any any && any.type() == Expected.ReplyType.ERROR);
    }

    private static List<Expected> parts(Expected expected) {
        if (expected instanceof Expected.Items items) {
            return items.elements();
        } else if (expected instanceof Expected.OneOf oneOf) {
            return oneOf.choices();
        }
        return expected instanceof Expected.Replies several ? several.replies() : List.of();
    }
}
