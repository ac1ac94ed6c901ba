package dev.understudy.engine.internal.lua;

import dev.understudy.resp.internal.Ascii;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.JFunction;
import party.iroiro.luajava.Lua;
import party.iroiro.luajava.lua51.Lua51Consts;
import party.iroiro.luajava.lua51.Lua51Natives;

/**
 * One native Lua state: the crossings between Java and Lua, the memory limit, and the ending of a script.
 *
 * <p>The binding does not let us replace Lua's allocator, so the limit rides on the collector. It is set to run a whole
 * cycle whenever the heap has grown by half, even in the middle of {@code string.rep}. Each cycle finalizes a sentinel, whose
 * finalizer looks at what is left, and raises an error there and then if that is too much.
 */
final class LuaState implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(LuaState.class.getName());

    /** What a function returns to have the binding raise the value on top of the stack, once Java's frames are gone. */
    private static final int RAISE = -1;

    private static final int COLLECT_AT_PERCENT = 150;
    private static final int WHOLE_CYCLES = 0;

    private final Lua main = NativeLibrary.newState();
    private final Map<String, Integer> names = new HashMap<>();
    private final LuaStack stack = stackOf(main);
    private final LongSupplier memoryLimit;
    private final int getinfo;
    private final int harmlessFunction;
    private final int sentinelMetatable;
    private final int sentinelHolder;

    private boolean inLua;
    private @Nullable InterruptCheck interruptCheck;
    private @Nullable String abortReason;

    /** Throws {@link LinkageError} where the native library cannot be loaded. */
    LuaState(LongSupplier memoryLimit) {
        this.memoryLimit = memoryLimit;
        for (String library : List.of("", "string", "table", "math", "debug")) {
            main.getLuaNatives().luaJ_openlib(main.getPointer(), library);
        }
        stack.load(Ascii.bytes("return debug.getinfo, gcinfo, setmetatable({}, {__mode = 'v'})"), "=setup");
        stack.call(0, 3, 0);
        sentinelHolder = stack.retain();
        harmlessFunction = stack.retain();
        getinfo = stack.retain();
        stack.pushTable();
        main.getLuaNatives().luaJ_pushfunction(main.getPointer(), (JFunction) this::afterCollection);
        stack.setField("__gc");
        sentinelMetatable = stack.retain();
        stack.collector(Lua51Consts.LUA_GCSETPAUSE, COLLECT_AT_PERCENT);
        stack.collector(Lua51Consts.LUA_GCSETSTEPMUL, WHOLE_CYCLES);
    }

    LuaStack stack() {
        return stack;
    }

    /** The handles of retained field names. */
    Map<String, Integer> names() {
        return names;
    }

    long memoryLimit() {
        return memoryLimit.getAsLong();
    }

    long usedMemory() {
        return usedMemory(stack);
    }

    /** Starts a piece of work that the memory limit and this check can end. */
    void begin(InterruptCheck interruptCheck) {
        this.interruptCheck = interruptCheck;
        keepSentinel(stack);
    }

    /** Ends the work, and leaves the stack empty. */
    void end() {
        interruptCheck = null;
        stack.setTop(0);
        if (abortReason != null) {
            abortReason = null;
            long before;
            do { // Lua gives back only half of its concatenation buffer in each cycle.
                before = usedMemory();
                stack.collector(Lua51Consts.LUA_GCCOLLECT, 0);
            } while (usedMemory() < before * 9 / 10);
        }
    }

    /** Why the work has been ended, or null if it has not. */
    @Nullable
    String abortReason() {
        return abortReason;
    }

    void requireRunning() {
        if (abortReason != null) {
            throw LuaError.plain(abortReason);
        }
    }

    /** The function that the sandbox calls every so many instructions, and whenever a script has caught an error. */
    int checkpoint(LuaStack caller) {
        if (interruptCheck != null) {
            abortReason = interruptCheck.reasonToEnd();
            keepSentinel(caller);
            if (usedMemory(caller) > memoryLimit()) { // A table grows without waking the collector.
                caller.collector(Lua51Consts.LUA_GCCOLLECT, 0);
            }
        }
        return 0;
    }

    /** Makes a protected call, inside which an error may be raised without meeting a frame of Java's. */
    boolean inLua(BooleanSupplier protectedCall) {
        boolean outer = inLua;
        inLua = true;
        try {
            return protectedCall.getAsBoolean();
        } finally {
            inLua = outer;
        }
    }

    JFunction bridge(JavaFunction function) {
        return thread -> {
            inLua = false;
            try {
                return call(function, stackOf(thread));
            } finally {
                inLua = true;
                forget(thread);
            }
        };
    }

    @Override
    public void close() {
        stack.pushRetained(sentinelMetatable);
        stack.pushNil();
        stack.setField("__gc");
        main.close();
    }

    private int call(JavaFunction function, LuaStack caller) {
        // At the limit of Lua's call depth, starting the finalizer would raise an error under our feet. Try one first.
        caller.pushRetained(harmlessFunction);
        if (!caller.call(0, 0, 0)) {
            return RAISE;
        }
        try {
            requireRunning();
            int results = function.call(caller);
            requireRunning();
            return results;
        } catch (LuaError e) {
            return raise(caller, e);
        } catch (OutOfMemoryError e) {
            return raise(caller, LuaError.plain("not enough memory"));
        } catch (RuntimeException e) {
            LOG.log(System.Logger.Level.ERROR, "A bug in the engine stopped a script", e);
            return raise(caller, LuaError.plain("internal error in the Understudy engine: " + e));
        }
    }

    private int raise(LuaStack caller, LuaError error) {
        if (abortReason != null) {
            caller.setTop(0);
            caller.pushNil(); // No script gets to see it.
        } else if (error.form() != LuaError.Form.VALUE) {
            caller.setTop(0);
            caller.push(error.form() == LuaError.Form.PLAIN ? error.text() : located(caller, error));
        }
        return RAISE;
    }

    private String located(LuaStack caller, LuaError error) {
        caller.pushCallerLocation();
        String location = caller.toText(1);
        if (error.argument() == LuaError.NO_ARGUMENT) {
            return location + error.text();
        }
        caller.pushRetained(getinfo);
        caller.push(1);
        caller.push("n");
        boolean named = caller.call(2, 1, 0) && caller.pushField(2, "name") == LuaType.STRING;
        String name = named ? caller.toText(-1) : "?";
        return location + "bad argument #" + error.argument() + " to '" + name + "' (" + error.text() + ")";
    }

    private int afterCollection(Lua thread) {
        LuaStack caller = stackOf(thread);
        keepSentinel(caller);
        if (interruptCheck != null && abortReason == null && usedMemory(caller) > memoryLimit()) {
            abortReason = "OOM Lua scripts use more than 'lua-memory-limit' (" + memoryLimit() + " bytes)";
        }
        forget(thread);
        caller.pushNil();
        return abortReason != null && inLua ? RAISE : 0;
    }

    /** The holder is weak, so it is empty once the sentinel has been collected, even if the finalizer never started. */
    private void keepSentinel(LuaStack caller) {
        caller.pushRetained(sentinelHolder);
        boolean missing = caller.pushElement(-1, 1) == LuaType.NIL;
        caller.pop(1);
        if (missing) {
            caller.pushUserdata();
            caller.pushRetained(sentinelMetatable);
            caller.setMetatable();
            caller.setElement(1);
        }
        caller.pop(1);
    }

    /** The binding would otherwise keep every coroutine that has ever called Java. */
    private void forget(Lua thread) {
        if (thread.getPointer() != main.getPointer()) {
            thread.close();
        }
    }

    private LuaStack stackOf(Lua thread) {
        return new LuaStack(this, (Lua51Natives) thread.getLuaNatives(), thread.getPointer());
    }

    private static long usedMemory(LuaStack stack) {
        return stack.collector(Lua51Consts.LUA_GCCOUNT, 0) * 1024L;
    }
}
