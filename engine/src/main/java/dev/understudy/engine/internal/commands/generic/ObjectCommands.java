package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import java.util.List;

/** OBJECT: how a value is held. */
public final class ObjectCommands {
    public static final List<Command> ROWS = List.of(
            row("encoding", (call, entry) -> Reply.bulk(entry.value().encoding())),
            row("idletime", (call, entry) -> Reply.integer(entry.idleSeconds(call.now()))),
            row("refcount", ObjectCommands::refcount),
            row("freq", ObjectCommands::freq),
            Help.row("object"));

    private static final int SHARED_INTEGERS = 10_000;

    private interface Inspection {
        Reply of(Call call, Entry entry);
    }

    private ObjectCommands() {}

    /** OBJECT subcommand key */
    private static Command row(String subcommand, Inspection inspection) {
        Command.Handler handler = call -> {
            Entry entry = call.db().inspect(call.arg(2));
            return entry == null ? Reply.Nil.BULK : inspection.of(call, entry);
        };
        return new Command("object|" + subcommand, 3, Keys.SECOND, handler, READONLY);
    }

    /** Redis shares one object for each small integer, and never counts its references. */
    private static Reply refcount(Call call, Entry entry) {
        long integer = entry.value() instanceof StringValue string && !string.isEditable()
                ? Integers.parse(string.array()).orElse(-1)
                : -1;
        return Reply.integer(integer >= 0 && integer < SHARED_INTEGERS ? Integer.MAX_VALUE : 1);
    }

    /** Frequency is kept only under an LFU policy, and the engine's is always {@code noeviction}. */
    private static Reply freq(Call call, Entry entry) {
        throw new CommandException(
                "ERR An LFU maxmemory policy is not selected, access frequency not tracked. Please"
                        + " note that when switching between policies at runtime LRU and LFU data will take some time to adjust.");
    }
}
