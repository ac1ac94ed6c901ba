package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.shell.Invocation;
import dev.understudy.spec.internal.importing.shell.ShellSession;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A line that starts with redis-cli's prompt.
 *
 * @param label what tells one terminal from another, such as {@code 127.0.0.1:6379}; empty for a bare {@code >}
 * @param database the number in brackets, or null if the prompt has none
 */
public record Prompt(String label, @Nullable String database, String command) {
    private static final Pattern CLI = Pattern.compile("(?s)\\s*+(?<label>(?:\\w++ (?=[\\w.-]++:\\d|/)|not )?"
            + "(?:\\[[\\p{XDigit}:]{2,45}+])?(?:[\\w/:][\\w.:/@-]*+)?)(?:\\[(?<database>\\d{1,4})])?"
            + "(?: ?\\((?:TX|subscribed mode)\\))?\\$?>(?![>=])\\s*+(?<command>.*)");

    /**
     * The line without redis-cli's prompt. From a shell line that has redis-cli send one command to database 0, that
     * command in redis-cli's quoting. Any other line comes back as it is.
     */
    public static String strip(String line) {
        ShellPrompt shell = ShellPrompt.of(line.strip());
        if (shell == null) {
            Prompt prompt = of(line);
            return prompt == null ? line : prompt.command();
        }
        List<ShellSession.Run> runs = new ShellSession()
                .read(shell.command(), shell.shell(), index -> null)
                .runs();
        Invocation only = runs.size() == 1 ? runs.get(0).invocation() : null;
        return only != null
                        && only.flaw() == null
                        && only.commands().size() == 1
                        && only.database().equals("0")
                ? only.commands().get(0)
                : line;
    }

    static @Nullable Prompt of(String line) {
        Matcher cli = CLI.matcher(line);
        if (!cli.matches()) {
            return null;
        }
        // In old pages, "redis:1>" is the prompt for database 1.
        return cli.group("label").matches("redis:\\d{1,2}")
                ? new Prompt("redis", cli.group("label").substring("redis:".length()), cli.group("command"))
                : new Prompt(cli.group("label"), cli.group("database"), cli.group("command"));
    }
}
