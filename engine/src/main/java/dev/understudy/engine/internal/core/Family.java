package dev.understudy.engine.internal.core;

import java.util.ArrayList;
import java.util.List;

/**
 * The commands of one data type or topic.
 *
 * @param name as in Redis's documentation: {@code bitmap}, {@code sorted-set}, {@code generic}…
 */
public record Family(String name, List<Command> commands) {
    @SafeVarargs
    public static Family of(String name, List<Command>... parts) {
        List<Command> commands = new ArrayList<>();
        for (List<Command> part : parts) {
            commands.addAll(part);
        }
        return new Family(name, List.copyOf(commands));
    }
}
