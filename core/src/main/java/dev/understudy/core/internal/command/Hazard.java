package dev.understudy.core.internal.command;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Why a command must not be sent to a server on someone else's behalf. This is the one list of such commands. */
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
        return switch (Arguments.word(command, 0)) {
            case "migrate", "replicaof", "slaveof", "failover", "addreplicaof" -> CONNECTS_ELSEWHERE;
            case "monitor", "sync", "psync" -> NEVER_ENDS;
            case "shutdown", "debug", "save", "bgsave", "bgrewriteaof", "replconf", "pfdebug", "pfselftest" ->
                ADMINISTERS;
            case "sentinel", "restore-asking", "dfly" -> ADMINISTERS;
            case "cluster" -> Arguments.is(command, 1, "meet") ? CONNECTS_ELSEWHERE : unlessItOnlyReports(command);
            case "acl", "config", "latency", "module", "slowlog", "commandlog" -> unlessItOnlyReports(command);
            case "client" -> forSubcommands(command, "kill", "pause", "unpause", "unblock", "no-evict");
            case "memory" -> forSubcommands(command, "purge");
            case "script" -> forSubcommands(command, "debug", "kill");
            case "function" -> forSubcommands(command, "kill");
            case "eval", "eval_ro" -> command.length > 1 ? inScript(command[1]) : null;
            default -> Timeouts.longestWaitMillis(command) == Long.MAX_VALUE ? MAY_BLOCK_FOR_EVER : null;
        };
    }

    /** Whether a subcommand of an administrative command changes nothing. One that we do not know might. */
    static boolean onlyReports(byte[][] command) {
        String subcommand = Arguments.word(command, 1);
        String reports = switch (Arguments.word(command, 0)) {
            case "acl" ->
                "cat dryrun genpass getuser list users whoami" + (Arguments.is(command, 2, "reset") ? "" : " log");
            case "client", "module" -> "list";
            case "cluster" ->
                "count-failure-reports countkeysinslot getkeysinslot info keyslot links myid myshardid nodes replicas shards slaves slots";
            case "config" -> "get";
            case "latency" -> "doctor graph histogram history latest";
            case "slowlog", "commandlog" -> "get len";
            default -> null;
        };
        return reports != null && (command.length == 1 || (" help " + reports + " ").contains(" " + subcommand + " "));
    }

    private static @Nullable Hazard unlessItOnlyReports(byte[][] command) {
        return onlyReports(command) ? null : ADMINISTERS;
    }

    private static @Nullable Hazard forSubcommands(byte[][] command, String... subcommands) {
        return Arrays.asList(subcommands).contains(Arguments.word(command, 1)) ? ADMINISTERS : null;
    }

    /** Redis keeps scripts from administering it and from blocking, but lets them call MIGRATE. */
    private static @Nullable Hazard inScript(byte[] source) {
        return LuaScript.calls(source).stream().anyMatch(call -> Arguments.is(call, 0, "migrate"))
                ? CONNECTS_ELSEWHERE
                : null;
    }
}
