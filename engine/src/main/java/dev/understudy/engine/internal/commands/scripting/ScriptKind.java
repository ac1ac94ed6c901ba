package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.resp.Reply;

/** The two ways to run Lua. Each has an interpreter of its own, and its own command to kill a script. */
enum ScriptKind {
    SCRIPT,
    FUNCTION;

    /** What error messages call the code. */
    String chunkName() {
        return this == SCRIPT ? "user_script" : "user_function";
    }

    Reply.Err busyError(DialectSpec dialect) {
        return new Reply.Err(Wording.in(
                dialect,
                "BUSY Redis is busy running a script. You can only call " + this + " KILL or SHUTDOWN NOSAVE."));
    }
}
