package dev.understudy.engine.internal.commands.scripting;

import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.rdb.RdbReader;
import dev.understudy.engine.internal.rdb.RdbWriter;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Calling functions, and the commands on their libraries. */
public final class FunctionCommands {
    public static final List<Command> ROWS = List.of(
            Scripting.row("fcall", FunctionCommands::fcall),
            Scripting.row("fcall_ro", FunctionCommands::fcall),
            new Command("function|load", -3, Keys.NONE, FunctionCommands::load, WRITE, DENYOOM, NOSCRIPT),
            new Command("function|delete", 3, Keys.NONE, FunctionCommands::delete, WRITE, NOSCRIPT),
            new Command("function|flush", -2, Keys.NONE, FunctionCommands::flush, WRITE, NOSCRIPT),
            new Command("function|list", -2, Keys.NONE, FunctionCommands::list, NOSCRIPT),
            new Command("function|stats", 2, Keys.NONE, FunctionCommands::stats, NOSCRIPT, ALLOW_BUSY),
            new Command("function|kill", 2, Keys.NONE, FunctionCommands::kill, NOSCRIPT, ALLOW_BUSY),
            new Command("function|dump", 2, Keys.NONE, FunctionCommands::dump, NOSCRIPT),
            new Command("function|restore", -3, Keys.NONE, FunctionCommands::restore, WRITE, DENYOOM, NOSCRIPT),
            Help.row("function"));

    private static final String ENGINE = "LUA";

    /** In a payload, the byte before the source of each library. */
    private static final int LIBRARY_OPCODE = 245;

    private FunctionCommands() {}

    /** FCALL function numkeys [key ...] [arg ...] */
    private static Reply fcall(Call call) {
        Script function = libraries(call).function(Ascii.text(call.arg(1)));
        if (function == null) {
            throw new CommandException("ERR Function not found");
        }
        int keyCount = Scripting.keyCount(call, call.integer(2, "ERR Bad number of keys provided"));
        return Scripting.of(call.server()).run(call, function, keyCount);
    }

    /** FUNCTION LOAD [REPLACE] code */
    private static Reply load(Call call) {
        int last = call.count() - 1;
        for (int i = 2; i < last; i++) {
            if (!call.is(i, "REPLACE")) {
                throw new CommandException("ERR Unknown option given: " + call.text(i));
            }
        }
        return Reply.bulk(libraries(call).load(call.arg(last), last > 2));
    }

    /** FUNCTION DELETE library */
    private static Reply delete(Call call) {
        if (!libraries(call).delete(Ascii.text(call.arg(2)))) {
            throw new CommandException("ERR Library not found");
        }
        return Reply.OK;
    }

    /** FUNCTION FLUSH [ASYNC | SYNC] */
    private static Reply flush(Call call) {
        call.limitSubcommand(3);
        if (!call.endsInFlushMode(2)) {
            throw new CommandException("ERR FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        libraries(call).flush();
        return Reply.OK;
    }

    /** FUNCTION LIST [LIBRARYNAME pattern] [WITHCODE] */
    private static Reply list(Call call) {
        boolean withCode = false;
        byte[] pattern = null;
        for (int i = 2; i < call.count(); i++) {
            if (!withCode && call.is(i, "WITHCODE")) {
                withCode = true;
            } else if (pattern != null || !call.is(i, "LIBRARYNAME")) {
                throw new CommandException("ERR Unknown argument " + call.text(i));
            } else if (++i < call.count()) {
                pattern = Ascii.bytes(Ascii.lower(call.arg(i)));
            } else {
                throw new CommandException("ERR library name argument was not given");
            }
        }
        List<Reply> listed = new ArrayList<>();
        for (Library library : libraries(call).all()) {
            if (pattern == null
                    || Glob.matches(pattern, Ascii.bytes(library.name().toLowerCase(Locale.ROOT)))) {
                listed.add(describe(library, withCode));
            }
        }
        return new Reply.Array(listed);
    }

    /** FUNCTION STATS */
    private static Reply stats(Call call) {
        ScriptRun running = Scripting.of(call.server()).running();
        if (running != null && running.script().kind() == ScriptKind.SCRIPT) {
            return ScriptKind.SCRIPT.busyError(call.config().dialect());
        }
        MapBuilder counts = new MapBuilder()
                .put("libraries_count", libraries(call).all().size())
                .put("functions_count", libraries(call).functionCount());
        return new MapBuilder()
                .put("running_script", running == null ? Reply.Nil.BULK : describe(running))
                .put("engines", new MapBuilder().put(ENGINE, counts.toMap()).toMap())
                .toMap();
    }

    /** FUNCTION KILL */
    private static Reply kill(Call call) {
        return Scripting.of(call.server()).kill(ScriptKind.FUNCTION);
    }

    /** FUNCTION DUMP */
    private static Reply dump(Call call) {
        RdbWriter payload = new RdbWriter();
        for (Library library : libraries(call).all()) {
            payload.write(LIBRARY_OPCODE);
            payload.writeString(library.source().array());
        }
        return Reply.bulk(payload.seal(call.config()));
    }

    /** FUNCTION RESTORE payload [APPEND | REPLACE | FLUSH] */
    private static Reply restore(Call call) {
        call.limitSubcommand(4);
        Libraries.Policy policy = switch (call.count() == 4 ? call.keyword(3) : "APPEND") {
            case "APPEND" -> Libraries.Policy.APPEND;
            case "REPLACE" -> Libraries.Policy.REPLACE;
            case "FLUSH" -> Libraries.Policy.FLUSH;
            default ->
                throw new CommandException(
                        "ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.");
        };
        libraries(call).restore(sourcesIn(call.arg(2), call.config()), policy);
        return Reply.OK;
    }

    private static List<byte[]> sourcesIn(byte[] payload, Config config) {
        RdbReader reader = RdbReader.open(payload, config);
        List<byte[]> sources = new ArrayList<>();
        try {
            while (reader.hasMore()) {
                if (reader.next() != LIBRARY_OPCODE) {
                    throw new CommandException("ERR given type is not a function");
                }
                sources.add(reader.readString());
            }
        } catch (MalformedException e) {
            throw new CommandException("ERR Failed loading library payload");
        }
        return sources;
    }

    private static Reply describe(Library library, boolean withCode) {
        List<Reply> functions =
                library.functions().stream().map(FunctionCommands::describe).toList();
        MapBuilder fields = new MapBuilder()
                .put("library_name", library.name())
                .put("engine", ENGINE)
                .put("functions", new Reply.Array(functions));
        if (withCode) {
            fields.put("library_code", Reply.bulk(library.source().array()));
        }
        return fields.toMap();
    }

    private static Reply describe(Script function) {
        String description = function.description();
        List<Reply> flags = Stream.of(ScriptFlag.values())
                .filter(function::has)
                .<Reply>map(flag -> new Reply.Status(flag.label()))
                .toList();
        return new MapBuilder()
                .put("name", function.name())
                .put("description", Reply.bulk(description == null ? null : Ascii.bytes(description)))
                .put("flags", new Reply.Set(flags))
                .toMap();
    }

    private static Reply describe(ScriptRun run) {
        return new MapBuilder()
                .put("name", run.script().name())
                .put("command", Reply.bulks(run.command()))
                .put("duration_ms", run.elapsedMillis())
                .toMap();
    }

    private static Libraries libraries(Call call) {
        return Scripting.of(call.server()).libraries();
    }
}
