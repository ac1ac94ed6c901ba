package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.config.Feature;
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
            row("encoding", ObjectCommands::encoding),
            row("idletime", (call, entry) -> Reply.integer(entry.idleSeconds(call.now()))),
            row("refcount", ObjectCommands::refcount),
            row("freq", ObjectCommands::freq),
            Help.row("object"));

    private static final int SHARED_INTEGERS = 10_000;

    /** The bytes that headers leave for a key, its deadline and its value. A key of 32 or more has a longer header. */
    private static final int EMBEDDED_ROOM = 41;

    private static final int LONGER_EMBEDDED_ROOM = 113;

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

    private static Reply encoding(Call call, Entry entry) {
        String encoding = entry.value().encoding();
        if (call.has(Feature.EMBEDDED_KEYS)
                && entry.value() instanceof StringValue string
                && !string.isEditable()
                && !encoding.equals("int")) {
            int key = entry.key().length;
            int size = key
                    + (key < 32 ? 0 : 2)
                    + string.length()
                    + (entry.deadline() == Entry.PERSISTENT ? 0 : Long.BYTES);
            encoding = size <= (call.has(Feature.LONGER_EMBEDDED_STRINGS) ? LONGER_EMBEDDED_ROOM : EMBEDDED_ROOM)
                    ? "embstr"
                    : "raw";
        }
        return Reply.bulk(encoding);
    }

    /** Redis shares one object for each small integer, and never counts its references. */
    private static Reply refcount(Call call, Entry entry) {
        long integer = entry.value() instanceof StringValue string && !string.isEditable()
                ? Integers.parse(string.array()).orElse(-1)
                : -1;
        return Reply.integer(
                integer >= 0 && integer < SHARED_INTEGERS && !call.has(Feature.EMBEDDED_KEYS) ? Integer.MAX_VALUE : 1);
    }

    /** Frequency is kept only under an LFU policy, and the engine's is always {@code noeviction}. */
    private static Reply freq(Call call, Entry entry) {
        throw new CommandException(
                "ERR An LFU maxmemory policy is not selected, access frequency not tracked. Please"
                        + " note that when switching between policies at runtime LRU and LFU data will take some time to adjust.");
    }
}
