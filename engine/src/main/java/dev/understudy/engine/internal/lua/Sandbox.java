package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;

/** A Lua interpreter that compiles and runs scripts in the world that {@code sandbox.lua} builds. */
public final class Sandbox implements AutoCloseable {
    private static final byte[] SETUP = Resources.read(Sandbox.class, "sandbox.lua");

    /** Where the error handler is while a script runs. */
    private static final int HANDLER = 1;

    private final LuaState state;
    private final LuaStack stack;
    private final String chunkName;
    private final int globals;
    private final int environment;
    private final int errorHandler;
    private final int strictGlobals;
    private final int compiler;

    /**
     * Starts an interpreter.
     *
     * @param chunkName what error messages call its scripts
     * @param libraries puts further globals in the table on top of the stack
     * @throws LinkageError where Lua's native library cannot be loaded
     */
    public Sandbox(String chunkName, LongSupplier memoryLimit, Rand48 random, Consumer<LuaStack> libraries) {
        this.chunkName = chunkName;
        state = new LuaState(memoryLimit);
        stack = state.stack();
        stack.pushTable();
        addLibrary("bit", BitLibrary::push);
        addLibrary("cjson", JsonLibrary::push);
        addLibrary("cmsgpack", MessagePackLibrary::push);
        addLibrary("struct", StructLibrary::push);
        addLibrary("math", random::pushLibrary);
        libraries.accept(stack);
        globals = stack.retain();

        boolean loaded = stack.load(SETUP, "=sandbox");
        stack.pushRetained(globals);
        stack.push(state::checkpoint);
        stack.push(Sandbox::rewriteVarargs);
        stack.push(chunkName);
        if (!loaded || !stack.call(4, 4, 0)) {
            throw new IllegalStateException("cannot set up the sandbox: " + stack.toText(loaded ? -1 : 1));
        }
        compiler = stack.retain();
        strictGlobals = stack.retain();
        errorHandler = stack.retain();
        environment = stack.retain();
    }

    /** Compiles source code, and returns the handle of the function. */
    public int compile(byte[] source) throws ScriptFailure {
        state.begin(() -> null);
        try {
            stack.pushRetained(compiler);
            stack.push(source);
            stack.push("@" + chunkName);
            if (!stack.call(2, 2, 0) || stack.type(1) != LuaType.FUNCTION) {
                throw failure(stack.toText(-1));
            }
            stack.pop(1);
            return stack.retain();
        } catch (LuaError e) {
            throw failure(e.text());
        } finally {
            state.end();
        }
    }

    /** Lets go of a function. */
    public void release(int handle) {
        stack.release(handle);
    }

    /**
     * Calls a function.
     *
     * @param arguments pushes its arguments
     * @param result reads its result, which is on top of the stack
     */
    public <T> T run(
            int function, InterruptCheck interruptCheck, Consumer<LuaStack> arguments, Function<LuaStack, T> result)
            throws ScriptFailure {
        state.begin(interruptCheck);
        try {
            stack.pushRetained(errorHandler);
            stack.pushRetained(function);
            arguments.accept(stack);
            if (!stack.call(stack.top() - HANDLER - 1, 1, HANDLER)) {
                throw failure();
            }
            return result.apply(stack);
        } catch (LuaError e) {
            throw failure("ERR " + e.text());
        } finally {
            state.end();
        }
    }

    /** Sets a global to a list of strings. It is for the arguments of {@link #run} to call. */
    public void setGlobal(String name, List<byte[]> strings) {
        stack.pushRetained(globals);
        stack.pushList(strings);
        stack.setField(name);
        stack.pop(1);
    }

    /**
     * Calls a function that sees other globals. The closures it makes see the usual ones afterwards.
     *
     * @param libraries puts those globals, which are all tables, in the table on top of the stack
     */
    public void runWithGlobals(int function, Consumer<LuaStack> libraries, InterruptCheck interruptCheck)
            throws ScriptFailure {
        stack.pushRetained(strictGlobals);
        stack.pushTable();
        libraries.accept(stack);
        stack.call(1, 1, 0);
        useGlobals();
        try {
            run(function, interruptCheck, arguments -> {}, LuaStack::top);
        } finally {
            stack.pushRetained(globals);
            useGlobals();
        }
    }

    public long usedMemory() {
        return state.usedMemory();
    }

    @Override
    public void close() {
        state.close();
    }

    /** Pops the table that scripts are to see as their globals. */
    private void useGlobals() {
        stack.pushRetained(environment);
        stack.pushMetatable(-1);
        stack.pushCopy(-3);
        stack.setField("__index");
        stack.pop(3);
    }

    /** The error handler has left a table, unless Lua had no memory or stack left to run it. */
    private ScriptFailure failure() {
        int error = stack.top();
        if (stack.type(error) != LuaType.TABLE) {
            return failure("ERR " + stack.toText(error));
        }
        stack.pushField(error, "text");
        stack.pushField(error, "place");
        stack.pushField(error, "counted");
        return new ScriptFailure(
                Objects.requireNonNullElse(state.abortReason(), stack.toText(-3)),
                stack.toText(-2),
                stack.toBoolean(-1));
    }

    private ScriptFailure failure(String text) {
        return new ScriptFailure(Objects.requireNonNullElse(state.abortReason(), text), null, false);
    }

    private void addLibrary(String name, Consumer<LuaStack> library) {
        library.accept(stack);
        stack.setField(name);
    }

    private static int rewriteVarargs(LuaStack stack) {
        String rewritten = VarargRewriter.rewrite(Ascii.text(stack.toBytes(1)));
        if (rewritten == null) {
            return 0;
        }
        stack.push(rewritten);
        return 1;
    }
}
