package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.lua.Sandbox;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A sandbox that is started on first use, and again after it has been closed. */
final class Interpreter {
    private final Supplier<Sandbox> start;
    private @Nullable Sandbox sandbox;

    Interpreter(Supplier<Sandbox> start) {
        this.start = start;
    }

    Sandbox sandbox() {
        if (sandbox == null) {
            try {
                sandbox = start.get();
            } catch (LinkageError e) {
                throw new CommandException("ERR scripts cannot run here: Lua's native library did not load on "
                        + System.getProperty("os.name") + " " + System.getProperty("os.arch") + ": " + rootCause(e));
            }
        }
        return sandbox;
    }

    long usedMemory() {
        return sandbox == null ? 0 : sandbox.usedMemory();
    }

    void close() {
        if (sandbox != null) {
            sandbox.close();
            sandbox = null;
        }
    }

    private static Throwable rootCause(Throwable error) {
        Throwable cause = error.getCause();
        return cause == null ? error : rootCause(cause);
    }
}
