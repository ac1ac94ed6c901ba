package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;

import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.CommandTable.Row;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One command as COMMAND describes it. Tips and key specifications are left empty. */
final class CommandInfo {
    private CommandInfo() {}

    static Reply of(Row row) {
        Command command = row.command();
        List<Reply> subcommands =
                row.subcommands().values().stream().map(CommandInfo::of).toList();
        return Reply.array(
                Reply.bulk(command.name()),
                Reply.integer(command.arity()),
                statuses("", flags(command)),
                Reply.integer(command.keys().first()),
                Reply.integer(command.keys().last()),
                Reply.integer(command.keys().step()),
                statuses("@", row.categories()),
                new Reply.Set(List.of()),
                new Reply.Set(List.of()),
                subcommands.isEmpty() ? new Reply.Set(subcommands) : new Reply.Array(subcommands));
    }

    private static List<String> flags(Command command) {
        List<String> flags = new ArrayList<>();
        for (Flag flag : Flag.values()) {
            // Redis lists this one between the others.
            if (flag == ALLOW_BUSY && command.keys().movable() != null) {
                flags.add("movablekeys");
            }
            if (command.has(flag) && flag != MAY_REPLICATE && flag != Flag.CONSTANT_TIME && flag != DANGEROUS) {
                flags.add(flag.name().toLowerCase(Locale.ROOT));
            }
        }
        return flags;
    }

    private static Reply statuses(String prefix, List<String> words) {
        return new Reply.Set(words.stream()
                .<Reply>map(word -> new Reply.Status(prefix + word))
                .toList());
    }
}
