package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands that a page shows together. */
public record Example(String heading, List<Entry> entries) {
    /** How to take the output that a page shows. */
    public enum Notation {
        /** As redis-cli prints a reply at its prompt. */
        CLI,
        /** That, or raw with a line for each value, as it does for a pipe or a container. */
        CLI_OR_RAW,
        /** A bare value in a comment, which may be the reply or may tell what the key now holds. */
        COMMENT,
        /** Not to be read. */
        OTHER
    }

    /**
     * One command.
     *
     * @param line where it is on the page, or 0 if the page only implies it
     * @param output the lines that the page shows for it
     * @param afterPause whether a remark before it says that time has passed
     * @param flaw why it cannot be run as it is written, or null
     */
    public record Entry(
            int line,
            String client,
            String text,
            List<String> output,
            Notation notation,
            boolean afterPause,
            @Nullable String flaw) {
        public byte[][] command() {
            return CliQuoting.split(text);
        }

        public Action.Run run() {
            return new Action.Run(client, text);
        }

        /** The command as set-up for a later example, which makes no claim of its own. */
        public Entry asBackground() {
            return new Entry(0, client, text, output, notation, afterPause, flaw);
        }

        Entry showing(List<String> lines, Notation how) {
            return new Entry(line, client, text, List.copyOf(lines), how, afterPause, flaw);
        }
    }
}
