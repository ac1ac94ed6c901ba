package dev.understudy.engine.internal.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The commands of Redis that the engine leaves out on purpose, each with an error that says why. */
public final class UnsupportedCommands {
    /** The commands left out, by what the engine lacks for them. */
    public static final Map<String, List<String>> BY_REASON = new TreeMap<>(Map.of(
            "persistence", List.of("save", "bgsave", "bgrewriteaof", "lastsave", "config|rewrite"),
            "replication", List.of("replicaof", "slaveof", "failover", "sync", "psync", "replconf", "migrate"),
            "modules", List.of("module"),
            "users beyond the default one", List.of("acl"),
            "eviction", List.of("client|no-evict"),
            "diagnostics of Redis's internals",
                    List.of(
                            "debug",
                            "pfdebug",
                            "pfselftest",
                            "script|debug",
                            "slowlog",
                            "latency",
                            "lolwut",
                            "memory|doctor",
                            "memory|stats",
                            "memory|malloc-stats",
                            "memory|purge",
                            "command|getkeysandflags")));

    /** These get the error that a standalone Redis gives, by which clients tell it from a cluster. */
    public static final List<String> CLUSTER = List.of("cluster", "asking", "readonly", "readwrite", "restore-asking");

    static final Map<String, String> ERRORS = errors();

    private UnsupportedCommands() {}

    private static Map<String, String> errors() {
        Map<String, String> errors = new HashMap<>();
        BY_REASON.forEach((reason, names) -> names.forEach(name ->
                errors.put(name, "ERR unsupported command '" + name + "': the Understudy engine has no " + reason)));
        CLUSTER.forEach(name -> errors.put(name, "ERR This instance has cluster support disabled"));
        return errors;
    }
}
