package dev.understudy.spec.internal.importing.shell;

import org.jspecify.annotations.Nullable;

/**
 * An argument, or a program's input, after the shell's expansions.
 *
 * @param bytes one for each char; a part whose value we cannot know stays as it was written
 * @param flaw why we cannot know its value, completing "This command …"; or null
 */
record ShellWord(String bytes, @Nullable String flaw) {
    static ShellWord unknown(String flaw) {
        return new ShellWord("", flaw);
    }
}
