package dev.understudy.cli;

import dev.understudy.proxy.internal.journal.ScriptRegistry;
import picocli.CommandLine.Option;

/** The flags of {@code proxy} that find the text of scripts which were loaded before it started. */
final class ScriptOptions extends ScriptFolders {
    @Option(
            names = "--ask-for-scripts",
            description = "Have the primary answer NOSCRIPT once for each script whose text is unknown, so that its"
                    + " client sends the text. Every client must be able to do so.")
    private boolean ask;

    ScriptRegistry registry() {
        return new ScriptRegistry(sources(), ask);
    }
}
