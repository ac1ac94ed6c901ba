package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one word by the shell's rules for quotes, escapes and expansions. A pattern such as {@code user:*} stays as it
 * is, which is what the shell does when no file matches.
 */
final class WordReader {
    static final Pattern PLACEHOLDER =
            Pattern.compile("<[A-Za-z][\\w:. -]{0,60}(?<! )>|\\.\\.\\.|" + Ascii.encoded("…"));

    private static final String ENDS_WORD = " \t\n;&|<>()";
    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*+|[\\d?$!#@*-]");
    private static final Pattern HOME = Pattern.compile("~(?=[/\\s]|$)");
    private static final Pattern SPLIT_OR_DROPPED = Pattern.compile("\\s|^$");

    private final ShellSource source;
    private final Shell shell;
    private final Map<String, String> variables;
    private final StringBuilder word = new StringBuilder();
    private @Nullable String flaw;
    private boolean quoted;

    WordReader(ShellSource source, Shell shell, Map<String, String> variables) {
        this.source = source;
        this.shell = shell;
        this.variables = variables;
    }

    ShellWord word() {
        keep(source.take(HOME), "has a ~, which the shell replaces with a folder");
        // An unquoted "{", then "," or "..", then "}" make a brace expansion.
        int braceParts = 0;
        while (true) {
            String placeholder = word.isEmpty() || source.peek() == '<' ? source.take(PLACEHOLDER) : null;
            if (placeholder != null) {
                keep(placeholder, "has a placeholder");
            } else if (source.peek() == ShellSource.END || ENDS_WORD.indexOf(source.peek()) >= 0) {
                return new ShellWord(word.toString(), flaw);
            } else {
                char c = source.take();
                if (braceParts == 2 && c == '}') {
                    keep("", "has braces, which some shells expand");
                } else if (braceParts == 0 ? c == '{' : c == ',' || (c == '.' && source.peek() == '.')) {
                    braceParts = Math.min(braceParts + 1, 2);
                }
                readUnquoted(c);
            }
        }
    }

    /** Whether the word had any quoting, which turns off expansion in the here-document that it names. */
    boolean wasQuoted() {
        return quoted;
    }

    /** All of the source, as the body of a here-document. */
    ShellWord document() {
        while (source.peek() != ShellSource.END) {
            readExpanding(source.take(), "$`\\\n");
        }
        return new ShellWord(word.toString(), flaw);
    }

    private void readUnquoted(char c) {
        quoted |= c == shell.escape || c == '\'' || c == '"';
        if (c == shell.escape) {
            char escaped = source.take();
            word.append(escaped == '\n' ? "" : escaped);
        } else if (c == '\'') {
            word.append(upTo('\'', false));
        } else if (c == '"') {
            for (char inner = source.take(); inner != '"'; inner = source.take()) {
                readExpanding(inner, "$`\\\n\"");
            }
        } else if (c == '$' && source.peek() == '\'') {
            source.take();
            // Arguments are C strings, so the shell drops what follows a zero byte.
            word.append(Backslashes.inString(upTo('\'', true)).split("\0", 2)[0]);
        } else if (c != '$' || source.peek() != '"') {
            expand(c, false);
        }
    }

    private void readExpanding(char c, String escapable) {
        if (c == shell.escape && (source.peek() == ShellSource.END || escapable.indexOf(source.peek()) >= 0)) {
            char escaped = source.take();
            word.append(escaped == '\n' ? "" : escaped);
        } else {
            expand(c, true);
        }
    }

    private void expand(char c, boolean inQuotes) {
        if (c == '`') {
            keep("`" + upTo('`', true) + "`", "uses the output of another command");
        } else if (c != '$') {
            word.append(c);
        } else if (source.peek() == '(') {
            keep("$" + bracketed(), "uses the output of another command");
        } else if (source.peek() == '[') {
            keep("$", "has $[, which the shell takes for arithmetic");
        } else if (source.peek() == '{') {
            source.take();
            String name = upTo('}', true);
            substitute(name, "${" + name + "}", inQuotes);
        } else {
            String name = source.take(NAME);
            if (name == null) {
                word.append('$');
            } else {
                substitute(name, "$" + name, inQuotes);
            }
        }
    }

    private void substitute(String name, String written, boolean inQuotes) {
        String value = variables.get(name);
        if (value == null || (!inQuotes && SPLIT_OR_DROPPED.matcher(value).find())) {
            keep(
                    written,
                    value == null
                            ? "uses a variable whose value the page does not show"
                            : "uses a variable that shells split in different ways");
        } else {
            word.append(value);
        }
    }

    private void keep(@Nullable String written, String reason) {
        if (written != null) {
            word.append(written);
            flaw = flaw == null ? reason : flaw;
        }
    }

    private String upTo(char closing, boolean escapes) {
        StringBuilder text = new StringBuilder();
        for (char c = source.take(); c != closing; c = source.take()) {
            text.append(c);
            if (escapes && c == '\\') {
                text.append(source.take());
            }
        }
        return text.toString();
    }

    private String bracketed() {
        StringBuilder text = new StringBuilder();
        int depth = 0;
        do {
            char c = source.take();
            text.append(c);
            if (c == '\'' || c == '"') {
                text.append(upTo(c, c == '"')).append(c);
            }
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        } while (depth > 0);
        return text.toString();
    }
}
