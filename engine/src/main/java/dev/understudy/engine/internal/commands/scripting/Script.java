package dev.understudy.engine.internal.commands.scripting;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compiled code that a command can run: an EVAL script or one function of a library.
 *
 * @param name the script's SHA-1 digest, or the function's name
 * @param handle finds it in its interpreter
 * @param flags null for a script without a shebang line, which runs by the rules from before there were flags
 * @param description what a function was registered with, if anything
 */
record Script(
        ScriptKind kind,
        String name,
        int handle,
        @Nullable Set<ScriptFlag> flags,
        @Nullable String description) {
    boolean has(ScriptFlag flag) {
        return flags != null && flags.contains(flag);
    }

    boolean declaresWrites() {
        return flags != null && !has(ScriptFlag.NO_WRITES);
    }
}
