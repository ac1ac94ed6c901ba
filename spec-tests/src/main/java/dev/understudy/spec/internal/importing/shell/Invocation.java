package dev.understudy.spec.internal.importing.shell;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of redis-cli, and so one connection.
 *
 * @param commands in redis-cli's quoting; none if it opens its prompt. Never the options, which may hold a password
 * @param flaw why we cannot tell what it sends, completing "This command …"; or null
 */
public record Invocation(
        List<String> commands,
        String database,
        Output output,
        @Nullable String flaw) {
    /** What the terminal shows of the replies. */
    public enum Output {
        REPLIES,
        /** Such as CSV or JSON. */
        OTHER_NOTATION,
        /** They go to a file or to another program. */
        NOTHING
    }

    static Invocation unknown(String description, String flaw) {
        return new Invocation(List.of(description), "0", Output.NOTHING, flaw);
    }

    Invocation withFlaw(String reason) {
        return new Invocation(commands, database, output, reason);
    }
}
