package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.NO_MULTI;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The engine's time, role and memory; watching it and stopping it. */
public final class ServerCommands {
    public static final List<Command> ROWS = List.of(
            new Command("time", 1, Keys.NONE, ServerCommands::time, LOADING, STALE, FAST),
            new Command("role", 1, Keys.NONE, ServerCommands::role, NOSCRIPT, LOADING, STALE, FAST, DANGEROUS),
            new Command("memory|usage", -3, Keys.SECOND, ServerCommands::memoryUsage, READONLY),
            Help.row("memory"),
            new Command("monitor", 1, Keys.NONE, ServerCommands::monitor, ADMIN, NOSCRIPT, LOADING, STALE),
            new Command(
                    "shutdown",
                    -1,
                    Keys.NONE,
                    ServerCommands::shutdown,
                    ADMIN,
                    NOSCRIPT,
                    LOADING,
                    STALE,
                    NO_MULTI,
                    ALLOW_BUSY));

    private ServerCommands() {}

    /** TIME */
    private static Reply time(Call call) {
        Instant now = call.server().keyspace().clock().instant();
        return Reply.bulks(List.of(Ascii.bytes(now.getEpochSecond()), Ascii.bytes(now.getNano() / 1000)));
    }

    /** ROLE. The engine is always a master that has never had a replica. */
    private static Reply role(Call call) {
        return Reply.array(Reply.bulk("master"), Reply.integer(0), Reply.array());
    }

    /** MEMORY USAGE key [SAMPLES count]. Sizes are kept as values change, so every count gives the full figure. */
    private static Reply memoryUsage(Call call) {
        for (int i = 3; i < call.count(); i += 2) {
            call.requireSyntax(call.is(i, "SAMPLES") && call.integer(call.valueAfter(i)) >= 0);
        }
        Entry entry = call.db().peek(call.arg(2));
        return entry == null ? Reply.Nil.BULK : Reply.integer(entry.footprint());
    }

    /** MONITOR */
    private static Reply monitor(Call call) {
        if (!call.canBlock()) {
            throw new CommandException("ERR MONITOR isn't allowed for DENY BLOCKING client");
        }
        return call.server().monitors().add(call.client()) ? Reply.OK : Call.NO_REPLY;
    }

    /** SHUTDOWN [NOSAVE] [NOW] [FORCE] [ABORT]. With nothing to save and no replica to wait for, it is always at once. */
    private static Reply shutdown(Call call) {
        Set<String> options =
                IntStream.range(1, call.count()).mapToObj(call::keyword).collect(Collectors.toSet());
        if (!Set.of("NOSAVE", "SAVE", "NOW", "FORCE", "ABORT").containsAll(options)
                || options.containsAll(Set.of("SAVE", "NOSAVE"))
                || (options.contains("ABORT") && options.size() > 1)) {
            throw CommandException.syntax();
        }
        if (options.contains("ABORT")) {
            throw new CommandException("ERR No shutdown in progress.");
        }
        if (options.contains("SAVE")) {
            throw new CommandException("ERR unsupported option SAVE: the Understudy engine has no persistence");
        }
        call.server().host().stop();
        return Call.NO_REPLY;
    }
}
