package dev.understudy.core.internal.command;

import java.util.Set;

/** What a command means for the connection that it is sent on. */
public enum SessionRole {
    /** It neither needs nor leaves any state in its connection, so any connection of the same session will do. */
    STATELESS,
    /** Stateless, but it may run for ever. */
    SCRIPT,
    /** Stateless, unless its arguments make it wait. */
    BLOCKING,
    /** It waits for the writes that its connection has made. */
    WAIT,
    MULTI,
    EXEC,
    DISCARD,
    WATCH,
    UNWATCH,
    AUTH,
    HELLO,
    SELECT,
    RESET,
    QUIT,
    /** Any of the six that subscribe and unsubscribe. */
    SUBSCRIPTION,
    /** CLIENT REPLY. */
    REPLY_MODE,
    /** It changes how later commands on its connection behave, as CLIENT TRACKING does. */
    MODAL,
    /** After it, the connection no longer carries one reply for each command, as after MONITOR. */
    STREAMING,
    /** It may be about its connection, but leaves nothing there that other commands need. */
    PRIVATE;

    /** From the table, or else from the flags that the server gives the command. */
    public static SessionRole of(Traits traits, Set<String> flags) {
        if (traits.session() != null) {
            return traits.session();
        } else if (flags.contains("blocking")) {
            return BLOCKING;
        }
        return !flags.contains("admin") && (flags.contains("write") || flags.contains("readonly"))
                ? STATELESS
                : PRIVATE;
    }
}
