package dev.understudy.core.internal.command;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.NameIndex;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that a server has, as its reply to COMMAND describes them. Immutable. */
public final class CommandCatalog {
    /** Knows no command. With it, replies are still compared under the rules for Redis's own commands. */
    public static final CommandCatalog EMPTY = of(Reply.array());

    private final NameIndex<CommandSpec> commands;

    private CommandCatalog(NameIndex<CommandSpec> commands) {
        this.commands = commands;
    }

    /**
     * Asks the server, in either protocol.
     *
     * @throws CannotRunException if the server will not tell
     */
    public static CommandCatalog read(RespConnection connection) throws IOException {
        Reply reply = connection.call("COMMAND");
        if (Fields.elements(reply).isEmpty()) {
            throw new CannotRunException("the server does not list its commands, so their keys and flags are unknown."
                    + " Allow COMMAND for this user (ACL rule +command). It answered: "
                    + CliQuoting.quote(Ascii.bytes(CliPrinter.print(reply))));
        }
        return of(reply);
    }

    /** From a reply to COMMAND. */
    public static CommandCatalog of(Reply reply) {
        return new CommandCatalog(CommandSpec.table(reply));
    }

    /** The subcommand if the server describes it, else the command, else null. */
    public @Nullable CommandSpec find(byte[][] command) {
        CommandSpec spec = command.length == 0 ? null : commands.get(command[0]);
        return spec == null || command.length == 1 ? spec : spec.subcommandOrSelf(command[1]);
    }

    /** The command's keys. An unknown command has none. */
    public List<byte[]> keys(byte[][] command) {
        CommandSpec spec = find(command);
        return spec == null ? List.of() : spec.keys(command);
    }

    /** As {@link Hazard#of}, and beyond Redis's own commands whatever the server flags as administrative. */
    public @Nullable Hazard hazard(byte[][] command) {
        Hazard hazard = Hazard.of(command);
        CommandSpec spec = hazard == null ? find(command) : null;
        // Redis 6 has no flags for subcommands, and calls all of CLIENT administrative.
        return spec != null
                        && spec.flags().contains("admin")
                        && !spec.name().equals("client")
                        && !Hazard.onlyReports(command)
                ? Hazard.ADMINISTERS
                : hazard;
    }

    /** Every command and subcommand, by name. */
    public List<CommandSpec> all() {
        return commands.values()
                .flatMap(spec -> Stream.concat(Stream.of(spec), spec.subcommands()))
                .sorted(Comparator.comparing(CommandSpec::name))
                .toList();
    }

    /** In upper case, the subcommands after such as {@code "client|"}, or after nothing the commands. */
    public List<String> namesAfter(String parent) {
        return all().stream()
                .map(CommandSpec::name)
                .filter(name -> name.startsWith(parent) && name.indexOf('|', parent.length()) < 0)
                .map(name -> name.substring(parent.length()).toUpperCase(Locale.ROOT))
                .toList();
    }
}
