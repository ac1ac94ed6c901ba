package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.lua.LuaStack;
import dev.understudy.engine.internal.lua.LuaType;
import dev.understudy.engine.internal.lua.Sandbox;
import dev.understudy.engine.internal.lua.ScriptFailure;
import dev.understudy.resp.internal.Ascii;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs the code of a library, which can do little but call {@code redis.register_function}. */
final class Registration {
    private static final long TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Map<String, Script> functions = new LinkedHashMap<>();
    private final long startedAt = System.nanoTime();
    private final DialectSpec dialect;
    private boolean open = true;

    /** The error for a bad name, in a dialect that checks names only once the code has run. */
    private @Nullable String lateFault;

    private Registration(DialectSpec dialect) {
        this.dialect = dialect;
    }

    /** Returns the functions that it registers. */
    static List<Script> run(Sandbox sandbox, byte[] code, DialectSpec dialect) {
        int chunk;
        try {
            chunk = sandbox.compile(code);
        } catch (ScriptFailure e) {
            throw new CommandException("ERR Error compiling function: " + e.text());
        }
        Registration registration = new Registration(dialect);
        try {
            sandbox.runWithGlobals(chunk, registration::defineGlobals, registration::timeout);
        } catch (ScriptFailure e) {
            registration.release(sandbox);
            throw new CommandException("ERR Error registering functions: " + e.text());
        } finally {
            registration.open = false;
            sandbox.release(chunk);
        }
        if (registration.lateFault != null) {
            registration.release(sandbox);
            throw new CommandException(registration.lateFault);
        }
        if (registration.functions.isEmpty()) {
            throw new CommandException("ERR No functions registered");
        }
        return List.copyOf(registration.functions.values());
    }

    private void release(Sandbox sandbox) {
        functions.values().forEach(function -> sandbox.release(function.handle()));
    }

    private @Nullable String timeout() {
        return System.nanoTime() - startedAt > TIMEOUT_NANOS ? "ERR FUNCTION LOAD timeout" : null;
    }

    private void defineGlobals(LuaStack stack) {
        RedisApi.pushBasics(stack, dialect);
        stack.define("register_function", this::register);
        RedisApi.install(stack, dialect);
    }

    /** redis.register_function(name, callback), or with one table of function_name, callback, description and flags. */
    private int register(LuaStack stack) {
        try {
            require(open, "redis.register_function can only be called on FUNCTION LOAD command");
            require(stack.top() == 1 || stack.top() == 2, "wrong number of arguments to redis.register_function");
            if (stack.top() == 1) {
                registerNamed(stack);
            } else {
                require(stack.isText(1), "first argument to redis.register_function must be a string");
                require(
                        stack.type(2) == LuaType.FUNCTION,
                        "second argument to redis.register_function must be a function");
                add(stack, Ascii.text(stack.toBytes(1)), null, Set.of());
            }
            return 0;
        } catch (CommandException e) {
            throw RedisApi.error(stack, Wording.in(dialect, e.reply().text()));
        }
    }

    private void registerNamed(LuaStack stack) {
        require(
                stack.type(1) == LuaType.TABLE,
                "calling redis.register_function with a single argument is only applicable to Lua table (representing "
                        + "named arguments).");
        String name = null;
        String description = null;
        Set<ScriptFlag> flags = Set.of();
        for (stack.pushNil(); stack.next(1); stack.pop(1)) {
            require(stack.isText(-2), "named argument key given to redis.register_function is not a string");
            String key = stack.toText(-2).toLowerCase(Locale.ROOT);
            switch (key) {
                case "function_name" -> name = text(stack, key);
                case "description" -> description = text(stack, key);
                case "flags" -> flags = flags(stack);
                case "callback" -> {
                    require(
                            stack.type(-1) == LuaType.FUNCTION && stack.reserve(3),
                            "callback argument given to redis.register_function must be a function");
                    stack.pushCopy(-1);
                    stack.insert(-3); // Below the key, so that it is on top when the walk is over.
                }
                default -> throw new CommandException("ERR unknown argument given to redis.register_function");
            }
        }
        if (name == null) {
            throw new CommandException("ERR redis.register_function must get a function name argument");
        }
        require(stack.top() > 1, "redis.register_function must get a callback argument");
        add(stack, name, description, flags);
    }

    /** Pops the callback. */
    private void add(LuaStack stack, String name, @Nullable String description, Set<ScriptFlag> flags) {
        String fault = !Library.isName(name)
                ? Library.badName(dialect.has(Feature.SCRIPTING_ENGINES) ? "Function" : "Library")
                : functions.containsKey(name) ? "ERR Function already exists in the library" : null;
        if (fault != null) {
            if (!dialect.has(Feature.SCRIPTING_ENGINES)) {
                throw new CommandException(fault);
            }
            lateFault = Objects.requireNonNullElse(lateFault, fault);
            stack.pop(1);
            return;
        }
        functions.put(name, new Script(ScriptKind.FUNCTION, name, stack.retain(), flags, description));
    }

    private static String text(LuaStack stack, String key) {
        require(stack.isText(-1), key + " argument given to redis.register_function must be a string");
        return Ascii.text(stack.toBytes(-1));
    }

    private static Set<ScriptFlag> flags(LuaStack stack) {
        require(
                stack.type(-1) == LuaType.TABLE,
                "flags argument to redis.register_function must be a table representing function flags");
        int list = stack.top();
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int position = 1; stack.pushElement(list, position) != LuaType.NIL; position++) {
            flags.add(ScriptFlag.labelled(stack.toText(-1).toLowerCase(Locale.ROOT))
                    .orElseThrow(() -> new CommandException("ERR unknown flag given")));
            stack.pop(1);
        }
        stack.pop(1);
        return flags;
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new CommandException("ERR " + message);
        }
    }
}
