package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.importing.page.Typography;
import dev.understudy.spec.internal.importing.transcript.Prompt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lines that came in one go. If they were copied from a terminal, commands follow a prompt, and replies follow them. */
final class Paste {
    private static final Pattern OWN_PROMPT = Pattern.compile("^step \\d++>");
    private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;?]*+[A-Za-z]");
    private static final Pattern RUNS_CLI = Pattern.compile("[^\"']*?\\w-cli(?:\\.exe)?(?:\\s|$)");
    private static final Pattern PIPES_TO_CLI = Pattern.compile("\\s\\| *+\\w++-cli[^\"'|]*+$");
    /** redis-cli shows no number for database 0. A doc page's prompt, which has no address, never shows one. */
    private static final Pattern DATABASE = Pattern.compile("[^>]*?(?:\\[(\\d{1,4})]|:\\d{3,5}+(?![\\[:\\]]))");

    private final RecordSession session;
    private boolean afterPrompt;

    Paste(RecordSession session) {
        this.session = session;
    }

    /** Gives the session the command on this line, if it has one. Returns why it was refused, or null. */
    @Nullable
    String accept(String pasted) {
        String line = Typography.withPlainSpaces(COLOUR.matcher(pasted).replaceAll(""))
                .strip();
        if (line.startsWith("#") || line.matches("(?i):[a-z].*")) {
            afterPrompt &= line.startsWith("#");
            return session.accept(line);
        }
        boolean startsWithCommand =
                !Traits.named(line.split("\\s", 2)[0]).name().isEmpty();
        String command =
                startsWithCommand ? line : Prompt.strip(OWN_PROMPT.matcher(line).replaceFirst(">"));
        if (!command.equals(line)) {
            afterPrompt = true;
            return session.accept(command, database(line, command));
        } else if (PIPES_TO_CLI.matcher(line).find()
                || (!startsWithCommand && RUNS_CLI.matcher(line).lookingAt())) {
            afterPrompt = true;
            return "it is for a shell; 'understudy import' reads such lines";
        } else if (afterPrompt) {
            return startsWithCommand && line.contains(" ") ? "it has no prompt, unlike the commands before it" : null;
        }
        return session.accept(line);
    }

    /** The one that the line's prompt shows, or null if it does not tell. */
    private static @Nullable String database(String line, String command) {
        String prompt = line.endsWith(command) ? line.substring(0, line.length() - command.length()) : line;
        if (RUNS_CLI.matcher(prompt).lookingAt()) {
            return "0";
        }
        Matcher shown = DATABASE.matcher(prompt);
        return !shown.lookingAt() ? null : shown.group(1) == null ? "0" : shown.group(1);
    }
}
