package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.Locale;

/**
 * The grammar of one command or subcommand.
 *
 * @param name in lower case, with a space before a subcommand
 * @param family its group in COMMAND DOCS, such as {@code sorted-set}
 */
public record CommandSyntax(String name, String family, List<Parameter> parameters) {
    /** The name of a command in its grammar, or that of the one it has a script run. */
    public static String nameOf(byte[][] command, CommandCatalog catalog) {
        byte[][] inner = LuaSamples.relayed(command)
                .filter(relayed -> catalog.find(relayed) != null)
                .orElse(command);
        CommandSpec spec = catalog.find(inner);
        return spec == null ? "unknown" : spec.name().replace('|', ' ');
    }

    Traits traits() {
        return Traits.named(name);
    }

    /** The words that start the command. */
    public List<String> head() {
        return List.of(name.toUpperCase(Locale.ROOT).split(" ", -1));
    }

    public byte[][] bare() {
        return RespConnection.command(head().toArray(String[]::new));
    }
}
