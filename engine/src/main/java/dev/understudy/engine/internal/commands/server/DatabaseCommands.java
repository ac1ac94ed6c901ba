package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.DatabaseIndex;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.resp.Reply;
import java.util.List;

/** Commands on whole databases. */
public final class DatabaseCommands {
    public static final List<Command> ROWS = List.of(
            new Command("dbsize", 1, Keys.NONE, call -> Reply.integer(call.db().size()), READONLY, FAST),
            new Command("flushdb", -1, Keys.NONE, call -> flush(call, List.of(call.db())), WRITE, DANGEROUS),
            new Command("flushall", -1, Keys.NONE, DatabaseCommands::flushall, WRITE, DANGEROUS),
            new Command("swapdb", 3, Keys.NONE, DatabaseCommands::swapdb, WRITE, FAST, DANGEROUS));

    private DatabaseCommands() {}

    private static Reply flushall(Call call) {
        return flush(call, call.server().keyspace().databases());
    }

    /** FLUSHDB [ASYNC | SYNC], and likewise FLUSHALL. Either way the keys are gone at once, and freed later. */
    private static Reply flush(Call call, List<Database> databases) {
        call.requireSyntax(call.endsInFlushMode(1));
        call.server().keyEvents().flush(databases);
        return Reply.OK;
    }

    /** SWAPDB index1 index2 */
    private static Reply swapdb(Call call) {
        long first = call.integerBetween(1, Integer.MIN_VALUE, Integer.MAX_VALUE, "ERR invalid first DB index");
        long second = call.integerBetween(2, Integer.MIN_VALUE, Integer.MAX_VALUE, "ERR invalid second DB index");
        call.server().keyEvents().swap(DatabaseIndex.resolve(call, first), DatabaseIndex.resolve(call, second));
        return Reply.OK;
    }
}
