package dev.understudy.spec.internal.fuzz;

import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.Locale;

/**
 * The grammar of one command or subcommand.
 *
 * @param name in lower case, with a space before a subcommand
 * @param family its group in COMMAND DOCS, such as {@code sorted-set}
 */
record Syntax(String name, String family, List<Parameter> parameters) {
    /** The words that start the command. */
    List<String> head() {
        return List.of(name.toUpperCase(Locale.ROOT).split(" ", -1));
    }

    byte[][] bare() {
        return RespConnection.command(head().toArray(String[]::new));
    }
}
