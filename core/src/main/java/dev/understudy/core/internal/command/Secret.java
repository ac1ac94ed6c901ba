package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.util.regex.Pattern;

/**
 * Where a command can carry a password, in its arguments or in its reply. It goes by position and not by grammar
 * wherever it can, because a command with a syntax error holds the password all the same.
 */
public enum Secret {
    ARGUMENTS,
    AFTER_SUBCOMMAND,
    /** After a host, a port and a key. */
    AFTER_KEY,
    /** After a protocol version. */
    LOGIN_OPTION,
    /** In the value of certain settings. */
    SETTING,
    /** In another command, which follows the subcommand. */
    INNER_COMMAND,
    /** The reply quotes other commands, which may be any of the above. */
    REPLY;

    /** The command has nothing to hide. */
    public static final int NONE = Integer.MAX_VALUE;

    /** requirepass, masterauth, tls-key-file-pass, auth-pass, and any pattern that might match one. */
    private static final Pattern SECRET_SETTING = Pattern.compile("pass|auth|secret|[*?\\[]");

    private static final Pattern ECHO = Pattern.compile("(?i)unknown command \\W?(\\w+)");

    /** How many leading words are safe to show. Unless that is {@link #NONE}, the replies are not safe either. */
    public static int safeWords(byte[][] command) {
        Secret secret = Traits.of(command).secret();
        if (secret == null) {
            // A whole line can arrive as one word, when a script quotes it by mistake.
            return word(command, 0).contains(" ") ? 0 : NONE;
        }
        return switch (secret) {
            case ARGUMENTS -> 1;
            case AFTER_SUBCOMMAND -> 2;
            case INNER_COMMAND -> 3;
            case AFTER_KEY -> 4;
            case LOGIN_OPTION -> !word(command, 1).matches("\\d?") ? 1 : command.length > 2 ? 2 : NONE;
            case SETTING -> throughSecretSetting(command);
            case REPLY -> command.length;
        };
    }

    /** Whether an error quotes a command with a password, as it can when a faulty server answers out of turn. */
    public static boolean areEchoedIn(String error) {
        return ECHO.matcher(error)
                .results()
                .map(echo -> Traits.named(echo.group(1)).secret())
                .anyMatch(secret -> secret != null && secret != REPLY);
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
