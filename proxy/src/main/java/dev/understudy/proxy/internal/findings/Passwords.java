package dev.understudy.proxy.internal.findings;

import dev.understudy.resp.internal.Ascii;
import java.util.regex.Pattern;

/**
 * Knows which commands can carry a password, in their arguments or in their reply. It goes by position and not by
 * grammar wherever it can, because a command with a syntax error holds the password all the same.
 */
final class Passwords {
    /** The command has nothing to hide. */
    static final int NONE = Integer.MAX_VALUE;

    /** requirepass, masterauth, tls-key-file-pass, auth-pass, and any pattern that might match one. */
    private static final Pattern SECRET_SETTING = Pattern.compile("pass|auth|secret|[*?\\[]");

    private static final Pattern ECHO =
            Pattern.compile("unknown command .?(auth|hello|migrate|acl|config|sentinel)\\b", Pattern.CASE_INSENSITIVE);

    private Passwords() {}

    /** How many leading words are safe to show. Unless that is {@link #NONE}, the replies are not safe either. */
    static int safeWords(byte[][] command) {
        return switch (word(command, 0)) {
            case "auth" -> 1;
            case "hello" -> !word(command, 1).matches("\\d?") ? 1 : command.length > 2 ? 2 : NONE;
            case "migrate" -> 4;
            case "acl" -> word(command, 1).matches("setuser|getuser|dryrun|list|log|genpass") ? 2 : 1;
            case "config", "sentinel" -> throughSecretSetting(command);
            // These quote other commands, which may be any of the above.
            case "slowlog", "commandlog", "monitor" -> command.length;
            case "command" -> word(command, 1).startsWith("getkeys") ? 3 : NONE;
            // A whole line can arrive as one word, when a script quotes it by mistake.
            default -> word(command, 0).contains(" ") ? 0 : NONE;
        };
    }

    /** Whether an error quotes a command with a password, as it can when a faulty server answers out of turn. */
    static boolean areEchoedIn(String error) {
        return ECHO.matcher(error).find();
    }

    private static int throughSecretSetting(byte[][] command) {
        for (int i = 1; i < command.length; i++) {
            String word = word(command, i);
            if (SECRET_SETTING.matcher(word).find()) {
                // A name and its value may have been sent as one word.
                return word.matches("[a-z*-]+") ? i + 1 : i;
            }
        }
        return NONE;
    }

    private static String word(byte[][] command, int index) {
        return index < command.length ? Ascii.lower(command[index]) : "";
    }
}
