package dev.understudy.core.internal.command;

import org.jspecify.annotations.Nullable;

/** Why a command must not be sent to a server on someone else's behalf.  */
public enum Hazard {
    ADMINISTERS("administers the server"),
    CONNECTS_ELSEWHERE("makes the server connect elsewhere"),
    /** The connection turns into a feed of the server's traffic or data. */
    NEVER_ENDS("never stops replying"),
    /** Harmless if data is there or another client brings it. */
    MAY_BLOCK_FOR_EVER("may block for ever");

    private final String description;

    Hazard(String description) {
        this.description = description;
    }

    /** Completes "This command …". */
    public String description() {
        return description;
    }

    /** The command's hazard, or null. Flushing is none, and neither is looking at the server, as CONFIG GET does. */
    public static @Nullable Hazard of(byte[][] command) {
        Traits traits = Traits.of(command);
        if (traits.has(Trait.RUNS_SOURCE)) {
            return command.length > 1 ? new LuaScript(command[1]).hazard() : null;
        } else if (Timeout.longestWaitMillis(command) == Long.MAX_VALUE) {
            return MAY_BLOCK_FOR_EVER;
        }
        return onlyReports(command) ? null : traits.hazard();
    }

    /** Whether a subcommand of an administrative command changes nothing. One that we do not know might. */
    static boolean onlyReports(byte[][] command) {
        Traits traits = Traits.of(command);
        return command.length == 1
                ? traits.subcommands().values().anyMatch(subcommand -> subcommand.has(Trait.REPORTS))
                : traits.has(Trait.REPORTS) && !(traits.has(Trait.RESET_OPTION) && Arguments.is(command, 2, "reset"));
    }
}
