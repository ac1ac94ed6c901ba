package dev.understudy.spec.internal.importing;

import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Step;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands that a page shows together. */
record Example(String heading, List<Entry> entries) {
    /**
     * One command.
     *
     * @param line where it is on the page, or 0 if the page only implies it
     * @param output the lines that the page shows after it
     * @param afterPause whether a remark before it says that time has passed
     * @param flaw why it cannot be run as it is written, or null
     */
    record Entry(
            int line,
            String client,
            String text,
            List<String> output,
            boolean afterPause,
            @Nullable String flaw) {
        byte[][] command() {
            return CliQuoting.split(text);
        }

        Step step() {
            return Step.of(new Action.Run(client, text, false, null));
        }

        /** The command as set-up for a later example, which makes no claim of its own. */
        Entry asBackground() {
            return new Entry(0, client, text, output, afterPause, flaw);
        }
    }
}
