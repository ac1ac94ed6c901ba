package dev.understudy.engine.internal.commands;

import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.CommandTable;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The HELP subcommand of a command that has subcommands. It lists them from the table. */
public final class Help {
    private Help() {}

    public static Command row(String container) {
        return new Command(container + "|help", 2, Keys.NONE, call -> help(call, container), LOADING, STALE);
    }

    private static Reply help(Call call, String container) {
        List<Reply> lines = new ArrayList<>();
        lines.add(new Reply.Status(call.keyword(0) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:"));
        CommandTable.Row row = Objects.requireNonNull(call.server().commands().row(container));
        row.subcommands().keySet().forEach(name -> lines.add(new Reply.Status(name.toUpperCase(Locale.ROOT))));
        return new Reply.Array(lines);
    }
}
