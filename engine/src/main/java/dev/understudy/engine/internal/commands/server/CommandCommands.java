package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.PUBSUB;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.CommandTable.Row;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** COMMAND: the command table, for clients to read. */
public final class CommandCommands {
    public static final List<Command> ROWS = List.of(
            new Command("command", -1, Keys.NONE, CommandCommands::info, LOADING, STALE),
            new Command("command|info", -2, Keys.NONE, CommandCommands::info, LOADING, STALE),
            new Command(
                    "command|count",
                    2,
                    Keys.NONE,
                    call -> Reply.integer(rows(call).size()),
                    LOADING,
                    STALE),
            new Command("command|list", -2, Keys.NONE, CommandCommands::list, LOADING, STALE),
            new Command("command|docs", -2, Keys.NONE, CommandCommands::docs, LOADING, STALE),
            new Command("command|getkeys", -4, Keys.NONE, CommandCommands::getkeys, LOADING, STALE)
                    .arityWith(Feature.GETKEYS_OF_BARE_COMMAND, -3),
            Help.row("command"));

    private CommandCommands() {}

    /** COMMAND, and COMMAND INFO [name ...] */
    private static Reply info(Call call) {
        if (call.count() <= 2) {
            return new Reply.Array(rows(call).stream().map(CommandInfo::of).toList());
        }
        return Members.each(call, name -> {
            Row row = call.server().commands().row(Ascii.lower(name));
            return row == null ? Reply.Nil.BULK : CommandInfo.of(row);
        });
    }

    /** COMMAND LIST [FILTERBY MODULE name | ACLCAT category | PATTERN pattern] */
    private static Reply list(Call call) {
        Predicate<Row> filter = row -> true;
        for (int i = 2; i < call.count(); i += 3) {
            call.requireSyntax(call.is(i, "FILTERBY") && i + 3 == call.count());
            String argument = Ascii.lower(call.arg(i + 2));
            filter = switch (call.keyword(i + 1)) {
                case "MODULE" -> row -> false;
                case "ACLCAT" -> row -> row.categories().contains(argument);
                case "PATTERN" ->
                    row -> Glob.matches(
                            Ascii.bytes(argument), Ascii.bytes(row.command().name()));
                default -> throw CommandException.syntax();
            };
        }
        return new Reply.Array(rows(call).stream()
                .flatMap(row -> Stream.concat(Stream.of(row), row.subcommands().values().stream()))
                .filter(filter)
                .map(row -> Reply.bulk(row.command().name()))
                .toList());
    }

    /** COMMAND DOCS [name ...]. It gives each command's group and subcommands, which is what redis-cli completes from. */
    private static Reply docs(Call call) {
        return docs(
                call.count() == 2
                        ? rows(call)
                        : call.argsFrom(2).stream()
                                .flatMap(name -> Stream.ofNullable(
                                        call.server().commands().row(Ascii.lower(name))))
                                .toList());
    }

    private static Reply docs(Collection<Row> rows) {
        MapBuilder all = new MapBuilder();
        for (Row row : rows) {
            MapBuilder doc =
                    new MapBuilder().put("summary", "").put("since", "").put("group", row.family());
            if (!row.subcommands().isEmpty()) {
                doc.put("subcommands", docs(row.subcommands().values()));
            }
            all.put(row.command().name(), doc.toMap());
        }
        return all.toMap();
    }

    /** COMMAND GETKEYS command [arg ...] */
    private static Reply getkeys(Call call) {
        byte[][] arguments = call.argsFrom(2).toArray(new byte[0][]);
        Command command = call.server().commands().find(arguments);
        if (command == null) {
            throw new CommandException("ERR Invalid command specified");
        }
        if (command.keys().equals(Keys.NONE) || command.has(PUBSUB)) {
            throw new CommandException("ERR The command has no key arguments");
        }
        if (!command.accepts(arguments.length)) {
            throw new CommandException("ERR Invalid number of arguments specified for command");
        }
        List<byte[]> keys = command.keys().in(arguments);
        boolean lacksSource = command.name().equals("pfmerge") && keys.size() == 1;
        if ((keys.isEmpty() && !command.has(Flag.NO_MANDATORY_KEYS))
                || (lacksSource && call.has(Feature.GETKEYS_NEEDS_PFMERGE_SOURCE))) {
            throw new CommandException("ERR Invalid arguments specified for command");
        }
        return Reply.bulks(keys);
    }

    private static Collection<Row> rows(Call call) {
        return call.server().commands().rows();
    }
}
