package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.acl.User;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;

/** The words for a denial, which depend on where it happens and on the dialect. */
public final class DenialText {
    private DenialText() {}

    static String toClient(Config config, User user, Denial denial) {
        if (config.has(Feature.DENIALS_NAME_USER)) {
            return "NOPERM " + brief(user, denial);
        }
        return "NOPERM this user "
                + (denial.reason() == Denial.Reason.COMMAND
                        ? lacks(denial)
                        : "has no permissions to access one of the "
                                + denial.reason().word() + "s used as arguments");
    }

    public static String toScript(Config config, User user, Denial denial) {
        if (config.has(Feature.DENIALS_NAME_USER)) {
            return "ERR ACL failure in script: " + brief(user, denial);
        }
        return "ERR The user executing the script can't "
                + switch (denial.reason()) {
                    case KEY -> "access at least one of the keys mentioned in the command arguments";
                    case CHANNEL -> "publish to the channel mentioned in the command";
                    default -> "run this command or subcommand";
                };
    }

    public static String inExec(Denial denial) {
        return "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call."
                + " This command is no longer allowed for the following reason: no permission to "
                + switch (denial.reason()) {
                    case KEY -> "touch the specified keys";
                    case CHANNEL -> "access one of the channels used as arguments";
                    default -> "execute the command or subcommand";
                };
    }

    public static String inDryRun(Config config, User user, Denial denial) {
        return (config.has(Feature.DENIALS_NAME_USER) ? "User " + user.name() : "This user") + " " + lacks(denial);
    }

    private static String brief(User user, Denial denial) {
        return denial.reason() == Denial.Reason.COMMAND
                ? "User " + user.name() + " " + lacks(denial)
                : "No permissions to access a " + denial.reason().word();
    }

    private static String lacks(Denial denial) {
        return "has no permissions to " + (denial.reason() == Denial.Reason.COMMAND ? "run" : "access") + " the '"
                + denial.object() + "' " + denial.reason().word();
    }
}
