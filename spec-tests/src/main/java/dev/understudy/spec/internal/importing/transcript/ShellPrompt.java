package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.shell.Shell;
import dev.understudy.spec.internal.importing.shell.ShellSession;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A line that was typed into a shell. A prompt can be anything, so one that is not of a usual form is known by what
 * follows it: a line that runs redis-cli.
 *
 * @param prompt empty if the line has none
 */
record ShellPrompt(String prompt, String command) {
    private static final int MAX_PROMPT = 200;
    private static final Pattern MENTION = Pattern.compile("\\w-cli(?:\\.exe)?(?![\\w-])");
    private static final String LEADS_TO_CLI = "(?:" + ShellSession.CLI + "|" + ShellSession.LAUNCHER
            + "|echo|printf|cat|cd|sleep|ssh|watch|(?:ba)?sh -c)(?=\\s|$)|[A-Za-z_]\\w*+=";
    private static final Pattern SCRIPT_LINE = Pattern.compile(
            LEADS_TO_CLI
                    + "|export \\w++=|set -\\w|(?:for|while|until|if|elif) .*; *(?:do|then)\\b|(?:do|then|else|done|fi|esac|})(?:$| *[;<>|])|\\w++\\(\\) *\\{");
    private static final Pattern USUAL = Pattern.compile("(?:\\([^()]++\\) ?){0,3}(?:"
            + String.join(
                    "|",
                    "(?:PS(?: [^>]*+)?|[A-Za-z]:\\\\[^>]*+)>", // PS C:\src> and C:\src>
                    "(?:[\\w.-]++@[\\w.-]++ [~/]|~)[^\"'>$#%]*+>(?= |$)", // ann@box ~/src (main)>
                    "(?:\\[?[\\w.-]++@[\\w.-]|[~/])[^\"'>$#%]*+[$#%](?= |$)", // ann@box:~$ and /data #
                    "[A-Za-z][\\w.-]++(?::\\S++ \\w++)?[$#%](?= |$)", // bash-5.2$ and box:src ann$
                    "➜ ++\\S++(?: git:\\(\\S+\\))?(?: ✗)?(?= |$)",
                    "(?:[└╰]─++ ?[$#>]|[^\"'❯]*+❯|[$%λ])(?= |$)")
            + ")");
    private static final Pattern ANY =
            Pattern.compile("[^\"'|]*?[$#%>\\]:❯➜➤▶λ»›→✗✔\\p{Co}] *+(?=" + LEADS_TO_CLI + ")");
    /** What a shell shows while it waits for the rest of a command. */
    private static final Pattern SECONDARY =
            Pattern.compile("^\\s*+(?:(?:pipe |cmdand |for ){0,3}(?:d?quote|heredocd?|pipe|cmdand|for))?>>?(?: |$)");

    static @Nullable ShellPrompt of(String line) {
        String start = line.substring(0, Math.min(line.length(), MAX_PROMPT));
        if (SCRIPT_LINE.matcher(start).lookingAt()) {
            return new ShellPrompt("", line);
        }
        Matcher usual = USUAL.matcher(start);
        Matcher any = ANY.matcher(start);
        // "➜ src" is a whole prompt in one theme, and a prompt and a command in another.
        int end = line.startsWith("➜") && any.lookingAt() ? any.end() : usual.lookingAt() ? usual.end() : -1;
        if (end < 0 && any.lookingAt() && mentionsCli(CommandText.masked(line.substring(any.end())))) {
            end = any.end();
        }
        // What follows redis-cli's own prompt is never a part of a shell's.
        Prompt cli = Prompt.of(line);
        return end < 0
                        || (cli != null
                                && line.substring(end).strip().length()
                                        < cli.command().length())
                ? null
                : new ShellPrompt(
                        line.substring(0, end).strip(), line.substring(end).strip());
    }

    static boolean mentionsCli(String line) {
        return line.contains("-cli") && MENTION.matcher(line).find();
    }

    static boolean isSecondary(String line) {
        return SECONDARY.matcher(line).lookingAt();
    }

    /** A further line of this command, as the shell got it. */
    String continuedBy(String line) {
        return prompt.isEmpty() ? line : SECONDARY.matcher(line).replaceFirst("");
    }

    Shell shell() {
        if (prompt.matches("(.*\\) ?)?PS\\b.*>")) {
            return Shell.POWERSHELL;
        } else if (prompt.matches("(.*\\) ?)?[A-Za-z]:\\\\.*>")) {
            return Shell.CMD;
        }
        return prompt.matches("(.* )?[~/].*>") ? Shell.FISH : Shell.POSIX;
    }
}
