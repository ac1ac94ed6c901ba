package dev.understudy.spec.internal.importing.shell;

import java.util.regex.Pattern;

/** The shells, by how they quote. A line that uses what we do not model of one is refused, not guessed at. */
public enum Shell {
    /** sh, bash and zsh. */
    POSIX('\\', "(?!)"),
    FISH('\\', "\\\\[^\\s\"$]"),
    /** Whether a quote inside an argument reaches the program depends on PowerShell's version. */
    POWERSHELL('`', "`\\S|''|\"\"|\\\\\"|\\s'[^'\"]*+\"|\\s@|\\|[^|]*-cli"),
    CMD('^', "%\\w++%|\"\"|\\\\\"|[';$#]|\\|[^|]*-cli");

    final char escape;
    private final Pattern unmodelled;

    Shell(char escape, String unmodelled) {
        this.escape = escape;
        this.unmodelled = Pattern.compile(unmodelled);
    }

    boolean canRead(String line) {
        return !unmodelled.matcher(line).find();
    }
}
