package dev.understudy.engine.internal.commands.scripting;

import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.SKIP_MONITOR;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.lua.LuaStack;
import dev.understudy.engine.internal.lua.Rand48;
import dev.understudy.engine.internal.lua.Sandbox;
import dev.understudy.engine.internal.lua.ScriptFailure;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The scripts and functions of one engine, and the one that is running. Lua is loaded when it is first needed. */
public final class Scripting implements Server.Resource {
    private final Server server;
    private final Rand48 random = new Rand48();
    private final ScriptCache scripts;
    private final Libraries libraries;
    private @Nullable ScriptRun running;

    private Scripting(Server server) {
        this.server = server;
        this.scripts = new ScriptCache(new Interpreter(() -> newSandbox(ScriptKind.SCRIPT)), server.config());
        this.libraries = new Libraries(
                new Interpreter(() -> newSandbox(ScriptKind.FUNCTION)),
                server.config().dialect());
    }

    public static Scripting of(Server server) {
        return server.state(Scripting.class, Scripting::new);
    }

    /** Gives the fields that INFO has about scripts. */
    public void describe(BiConsumer<String, Object> field) {
        field.accept("used_memory_lua", scripts.interpreter().usedMemory());
        field.accept("number_of_cached_scripts", scripts.size());
        field.accept("number_of_functions", libraries.functionCount());
        field.accept("number_of_libraries", libraries.all().size());
        field.accept("used_memory_vm_functions", libraries.interpreter().usedMemory());
    }

    @Override
    public void close() {
        scripts.flush();
        libraries.flush();
    }

    /** Forgets the scripts of EVAL, and keeps the functions, which are part of the data. */
    public void flushScripts() {
        scripts.flush();
    }

    ScriptCache scripts() {
        return scripts;
    }

    Libraries libraries() {
        return libraries;
    }

    @Nullable
    ScriptRun running() {
        return running;
    }

    /** Runs a script for a command of the form {@code NAME script numkeys [key ...] [arg ...]}. */
    Reply run(Call call, Script script, int keyCount) {
        List<byte[]> keys = call.args(3, 3 + keyCount);
        List<byte[]> arguments = call.argsFrom(3 + keyCount);
        boolean function = script.kind() == ScriptKind.FUNCTION;
        Sandbox sandbox = (function ? libraries.interpreter() : scripts.interpreter()).sandbox();
        ScriptRun run = new ScriptRun(call, script);
        running = run;
        try {
            return sandbox.run(
                    script.handle(),
                    run,
                    stack -> {
                        if (function) {
                            stack.pushList(keys);
                            stack.pushList(arguments);
                        } else {
                            sandbox.setGlobal("KEYS", keys);
                            sandbox.setGlobal("ARGV", arguments);
                        }
                    },
                    stack -> new ResultReader(stack, run.protocol(), server).read());
        } catch (ScriptFailure failure) {
            return errorOf(failure, script);
        } finally {
            running = null;
        }
    }

    /** SCRIPT KILL and FUNCTION KILL */
    Reply kill(ScriptKind kind) {
        if (running == null) {
            throw new CommandException("NOTBUSY No scripts in execution right now.");
        }
        return running.kill(kind);
    }

    /** Checks the {@code numkeys} of a command that runs a script. */
    static int keyCount(Call call, long count) {
        if (count > call.count() - 3) {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        } else if (count < 0) {
            throw new CommandException("ERR Number of keys can't be negative");
        }
        return (int) count;
    }

    /** A row for such a command. It tells monitors itself, so that they hear of it before the commands it runs. */
    static Command row(String name, Command.Handler handler) {
        Flag access = name.endsWith("_ro") ? READONLY : MAY_REPLICATE;
        Command.Handler announced = call -> {
            call.server().monitors().tell(call);
            return handler.handle(call);
        };
        return new Command(
                name, -3, Keys.countedAt(2), announced, access, NOSCRIPT, STALE, SKIP_MONITOR, Flag.NO_MANDATORY_KEYS);
    }

    private Reply errorOf(ScriptFailure failure, Script script) {
        String name = server.config().has(Feature.LUA_AS_MODULE) ? "" : script.name() + ", ";
        String place = failure.place() == null ? "" : " script: " + name + "on " + failure.place() + ".";
        Reply.Err error = ResultReader.error(failure.text() + place);
        if (failure.isCounted()) {
            server.stats().alreadyCounted(error);
        }
        return error;
    }

    private Sandbox newSandbox(ScriptKind kind) {
        RedisApi api = new RedisApi(server, () -> Objects.requireNonNull(running, "no script is running"));
        return new Sandbox(kind.chunkName(), () -> server.config().number(Setting.LUA_MEMORY_LIMIT), random, stack -> {
            api.push(stack, kind);
            RedisApi.install(stack, server.config().dialect());
            if (server.config().has(Feature.SCRIPTS_HAVE_CLOCK)) {
                addClock(stack);
            }
        });
    }

    /** {@code os.clock} counts seconds of real time, which while a script runs are those of the engine's thread. */
    private static void addClock(LuaStack stack) {
        long start = System.nanoTime();
        stack.pushTable();
        stack.define("clock", caller -> {
            caller.push((System.nanoTime() - start) / 1e9);
            return 1;
        });
        stack.setField("os");
    }
}
