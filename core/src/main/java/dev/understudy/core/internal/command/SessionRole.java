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

    /** For a command that is not administrative and has these flags. */
    public static SessionRole of(byte[][] command, Set<String> flags) {
        return switch (Arguments.word(command, 0)) {
            case "multi" -> MULTI;
            case "exec" -> EXEC;
            case "discard" -> DISCARD;
            case "watch" -> WATCH;
            case "unwatch" -> UNWATCH;
            case "auth" -> AUTH;
            case "hello" -> HELLO;
            case "select" -> SELECT;
            case "reset" -> RESET;
            case "quit" -> QUIT;
            case "wait", "waitaof" -> WAIT;
            case "subscribe", "psubscribe", "ssubscribe", "unsubscribe", "punsubscribe", "sunsubscribe" -> SUBSCRIPTION;
            case "monitor", "sync", "psync", "replconf" -> STREAMING;
            case "readonly", "readwrite", "asking" -> MODAL;
            case "eval", "evalsha", "fcall", "eval_ro", "evalsha_ro", "fcall_ro" -> SCRIPT;
            case "ping", "echo", "time", "publish", "spublish" -> STATELESS;
            case "blpop", "brpop", "brpoplpush", "blmove", "bzpopmin", "bzpopmax", "xread", "xreadgroup" -> BLOCKING;
            case "client" -> ofClient(Arguments.word(command, 1));
            case "script" -> Arguments.is(command, 1, "debug") ? STREAMING : PRIVATE;
            case "function", "migrate" -> PRIVATE;
            default -> ofFlags(flags);
        };
    }

    private static SessionRole ofClient(String subcommand) {
        return switch (subcommand) {
            case "reply" -> REPLY_MODE;
            case "id", "info", "list", "getname", "setname", "setinfo", "getredir", "trackinginfo", "help" -> PRIVATE;
            case "kill", "pause", "unpause", "unblock", "no-evict" -> PRIVATE;
            default -> MODAL;
        };
    }

    private static SessionRole ofFlags(Set<String> flags) {
        if (flags.contains("blocking")) {
            return BLOCKING;
        }
        return !flags.contains("admin") && (flags.contains("write") || flags.contains("readonly"))
                ? STATELESS
                : PRIVATE;
    }
}
