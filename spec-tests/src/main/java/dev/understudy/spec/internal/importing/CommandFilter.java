package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Decides which commands may be run on someone's behalf. Its reasons complete "This command …". */
public record CommandFilter(CommandCatalog catalog, ServerInfo reference) {
    /** A fixture should not sit out a longer timeout than this. */
    private static final long LONGEST_WAIT_MILLIS = 200;

    /** The commands of the reference, which must be willing to list them. */
    public static CommandCatalog catalogOf(Target reference) {
        try (RespConnection connection = reference.endpoint().connect(Protocol.RESP2, Player.DEFAULT_TIMEOUT)) {
            return CommandCatalog.read(connection);
        } catch (IOException e) {
            throw new CannotRunException(
                    "cannot ask " + reference.description() + " for its commands: " + e.getMessage(), e);
        }
    }

    /** Why the command is never to be run, or null. Whether one blocks depends on the data: see {@link #impatient}. */
    public @Nullable String refusal(byte[][] command) {
        Hazard hazard = catalog.hazard(command);
        CommandSpec spec = catalog.find(command);
        SessionRole role = Traits.of(command).session();
        if (spec == null) {
            return "is unknown to " + reference.displayName();
        } else if (hazard != null && hazard != Hazard.MAY_BLOCK_FOR_EVER) {
            return hazard.description();
        } else if (role == SessionRole.WAIT && waitsLong(command)) {
            return "waits for replicas";
        } else if (role == SessionRole.AUTH || (role == SessionRole.HELLO && Arguments.has(command, 2, "auth"))) {
            return "logs in, which is up to the target's URI";
        } else if (role == SessionRole.REPLY_MODE && !Arguments.is(command, 2, "on")) {
            return "turns replies off";
        }
        return null;
    }

    /** The same command, but if it would block for long, it times out at once. */
    public static byte[][] impatient(byte[][] command) {
        return Timeout.shortened(command, LONGEST_WAIT_MILLIS);
    }

    /** Why the command is of no use in a fixture, going by the answer to its impatient form; or null. */
    public static @Nullable String refusal(byte[][] command, Answer answer) {
        if (answer instanceof Answer.Broken broken) {
            return "got no reply: " + broken.cause();
        } else if (!(answer instanceof Answer.Replied replied)
                || replied.replies().isEmpty()) {
            return "got no reply";
        } else if (command.length == 1
                && replied.replies().size() > 1
                && Arguments.word(command, 0).endsWith("unsubscribe")) {
            return "confirms in no fixed order unless it names its channels";
        } else if (answer.reply() instanceof Reply.Nil && waitsLong(command)) {
            return Timeout.longestWaitMillis(command) == Long.MAX_VALUE
                    ? "would block for ever"
                    : "would block until its timeout";
        }
        return null;
    }

    private static boolean waitsLong(byte[][] command) {
        return Timeout.longestWaitMillis(command) > LONGEST_WAIT_MILLIS;
    }
}
