package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import java.util.List;

/** SLOWLOG: reading and emptying the {@link SlowLog}. */
public final class SlowLogCommands {
    public static final List<Command> ROWS = List.of(
            new Command("slowlog|get", -2, Keys.NONE, SlowLogCommands::get, ADMIN, LOADING, STALE),
            new Command("slowlog|len", 2, Keys.NONE, SlowLogCommands::len, ADMIN, LOADING, STALE),
            new Command("slowlog|reset", 2, Keys.NONE, SlowLogCommands::reset, ADMIN, LOADING, STALE),
            Help.row("slowlog"));

    private static final int DEFAULT_COUNT = 10;

    private SlowLogCommands() {}

    /** SLOWLOG GET [count], where -1 is all */
    private static Reply get(Call call) {
        call.limitSubcommand(3);
        long count = call.count() == 2
                ? DEFAULT_COUNT
                : call.integerBetween(2, -1, Long.MAX_VALUE, "ERR count should be greater than or equal to -1");
        return new Reply.Array(call.server().slowLog().entries().stream()
                .limit(count < 0 ? Long.MAX_VALUE : count)
                .toList());
    }

    /** SLOWLOG LEN */
    private static Reply len(Call call) {
        return Reply.integer(call.server().slowLog().entries().size());
    }

    /** SLOWLOG RESET */
    private static Reply reset(Call call) {
        call.server().slowLog().clear();
        return Reply.OK;
    }
}
