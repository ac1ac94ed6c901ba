package dev.understudy.core.internal.command;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rule of each Redis command whose reply can vary. */
public final class RuleTable {
    private RuleTable() {}

    /** The command's rule, or null if the table does not name the command. */
    public static @Nullable Rule find(byte[][] command) {
        String name = Arguments.word(command, 0);
        return switch (name) {
            case "smembers", "sinter", "sunion", "sdiff", "keys", "hkeys", "hvals" -> Rule.UNORDERED;
            case "hgetall" -> Rule.UNORDERED_PAIRS;
            case "ttl", "expiretime", "httl", "hexpiretime" -> Rule.SECONDS;
            case "pttl", "pexpiretime", "hpttl", "hpexpiretime" -> Rule.MILLISECONDS;
            case "time" -> Rule.CLOCK;
            case "srandmember", "hrandfield", "zrandmember", "randomkey" -> Rule.RANDOM_MEMBERS;
            case "spop" -> Rule.RANDOM_POP;
            case "scan", "sscan", "hscan", "zscan" -> Rule.SCAN;
            case "sort", "sort_ro" -> SortArguments.of(command).keepsSomeOrder() ? Rule.PARTIAL_SORT : Rule.EXACT;
            case "georadius", "georadius_ro" -> geoSearch(command, 6);
            case "georadiusbymember", "georadiusbymember_ro" -> geoSearch(command, 5);
            case "geosearch" -> geoSearch(command, 4);
            case "xadd" ->
                Arguments.is(command, Arguments.streamIdPosition(command), "*") ? Rule.GENERATED_ID : Rule.EXACT;
            case "xtrim" -> Arguments.is(command, 3, "~") ? Rule.APPROXIMATE_TRIM : Rule.EXACT;
            case "xpending" -> command.length > 3 ? Rule.PENDING_ENTRIES : Rule.EXACT;
            case "xclaim", "xautoclaim" -> Arguments.integer(command, 4, 0) > 0 ? Rule.IDLE_THRESHOLD : Rule.EXACT;
            case "eval", "eval_ro" -> callsVaryingCommand(command) ? Rule.VARYING_SCRIPT : Rule.EXACT;
            case "evalsha", "evalsha_ro", "fcall", "fcall_ro" -> Rule.UNSEEN_SCRIPT;
            case "hello" -> Rule.HELLO;
            case "dump", "info", "lastsave", "role", "lolwut", "wait", "waitaof", "debug", "pfdebug" -> Rule.SHAPE;
            case "object", "memory", "latency", "slowlog", "commandlog", "module" -> Rule.SHAPE;
            case "acl", "client", "cluster", "command", "config", "function", "pubsub", "script", "xgroup", "xinfo" ->
                subcommand(name, Arguments.word(command, 1));
            default -> null;
        };
    }

    private static Rule subcommand(String container, String name) {
        if (name.equals("help")) {
            return Rule.SHAPE;
        }
        return switch (container + " " + name) {
            case "client id", "client info", "client list", "client getredir", "client trackinginfo" -> Rule.SHAPE;
            case "client kill", "client unblock", "function dump", "function stats" -> Rule.SHAPE;
            case "command getkeys", "command getkeysandflags", "cluster keyslot" -> Rule.EXACT;
            case "config get" -> Rule.CONFIG;
            case "function list" -> Rule.FUNCTION_LIST;
            case "pubsub channels", "pubsub shardchannels" -> Rule.UNORDERED;
            case "xinfo stream", "xinfo consumers" -> Rule.STREAM_INFO;
            default ->
                switch (container) {
                    case "acl", "cluster", "command" -> Rule.SHAPE;
                    default -> Rule.EXACT;
                };
        };
    }

    /** ANY stops at the first places found. Without it, COUNT implies ASC. */
    private static Rule geoSearch(byte[][] command, int firstOption) {
        if (Arguments.find(command, firstOption, "any") >= 0) {
            return Rule.RANDOM_MEMBERS;
        }
        boolean sorted =
                Stream.of("asc", "desc", "count").anyMatch(word -> Arguments.find(command, firstOption, word) >= 0);
        return sorted ? Rule.BY_DISTANCE : Rule.UNORDERED;
    }

    private static boolean callsVaryingCommand(byte[][] eval) {
        return eval.length > 1 && LuaScript.mayVary(eval[1]);
    }
}
