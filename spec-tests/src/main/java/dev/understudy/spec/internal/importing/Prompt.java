package dev.understudy.spec.internal.importing;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A line that starts with a prompt.
 *
 * @param label what tells one terminal from another, such as {@code 127.0.0.1:6379}; empty for a bare {@code >}
 * @param database the number in brackets, or null if the prompt has none
 */
public record Prompt(String label, @Nullable String database, String command) {
    private static final Pattern CLI = Pattern.compile("\\s*+(?<label>(?:\\w++ (?=[\\w.-]+:\\d|/)|not )?"
            + "(?:\\[[\\p{XDigit}:]*:[\\p{XDigit}:]*+])?(?:[\\w/:][\\w.:/@-]*+)?)(?:\\[(?<database>\\d{1,4})])?"
            + "(?: ?\\((?:TX|subscribed mode)\\))?\\$?>(?![>=])\\s*+(?<command>.*)");
    private static final Pattern SHELL = Pattern.compile("\\s*+(?:[$%] +)?(?:[\\w./]*/)?\\w+-cli"
            + "(?: +(?:-[hpau] +\\S+|-n +(?<database>\\d{1,4})|-[c23]|--(?:no-)?raw)){0,9} +(?<command>[A-Za-z].*)");

    public static @Nullable Prompt of(String line) {
        Matcher cli = CLI.matcher(line);
        if (cli.matches()) {
            return new Prompt(cli.group("label"), cli.group("database"), cli.group("command"));
        }
        Matcher shell = SHELL.matcher(line);
        return shell.matches() ? new Prompt("", shell.group("database"), shell.group("command")) : null;
    }
}
