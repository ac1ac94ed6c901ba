package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.importing.CommandText;
import dev.understudy.spec.internal.importing.Prompt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lines that came in one go. If they were copied from a terminal, commands follow a prompt, and replies follow them. */
final class Paste {
    private static final Pattern OWN_PROMPT = Pattern.compile("step \\d++>");
    private static final Pattern SHELL_LINE = Pattern.compile("(?:\\S{0,200}[$%] ++)?+(?:\\S{0,200}/)?\\w++-cli\\s");
    private static final Pattern SHELL_SYNTAX = Pattern.compile("[|<>;&$`\\\\]");

    private final RecordSession session;
    private boolean afterPrompt;

    Paste(RecordSession session) {
        this.session = session;
    }

    /** Gives the session the command on this line, if it has one. Returns why it was refused, or null. */
    @Nullable
    String accept(String pasted) {
        String line = CommandText.withPlainSpaces(pasted).strip();
        Matcher own = OWN_PROMPT.matcher(line);
        if (own.lookingAt()) {
            afterPrompt = true;
            return session.accept(line.substring(own.end()));
        }
        boolean isCommand = !Traits.named(line.split("\\s", 2)[0]).name().isEmpty();
        Prompt prompt = isCommand ? null : Prompt.of(line);
        if (SHELL_LINE.matcher(line).lookingAt()) {
            afterPrompt = true;
            return prompt == null || SHELL_SYNTAX.matcher(prompt.command()).find()
                    ? "it is for a shell; 'understudy import' reads such lines"
                    : session.accept(prompt.command(), prompt.database() == null ? "0" : prompt.database());
        } else if (prompt != null) {
            afterPrompt = true;
            // redis-cli's own prompt shows no number for database 0, and a doc page's never shows one.
            boolean hasAddress = prompt.label().contains(":");
            return session.accept(prompt.command(), prompt.database() == null && hasAddress ? "0" : prompt.database());
        } else if (afterPrompt && !line.matches("(?i):[a-z].*")) {
            return isCommand && line.contains(" ") ? "it has no prompt, unlike the commands before it" : null;
        }
        afterPrompt = false;
        return session.accept(line);
    }
}
