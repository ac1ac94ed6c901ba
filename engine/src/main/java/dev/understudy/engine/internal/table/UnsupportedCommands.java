package dev.understudy.engine.internal.table;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** The commands of Redis that the engine leaves out on purpose, each with an error that says why. */
public final class UnsupportedCommands {
    /** The commands left out, by what the engine lacks for them. */
    public static final Map<String, List<String>> BY_REASON = new TreeMap<>(Map.of(
            "persistence",
                    List.of("save", "bgsave", "bgrewriteaof", "lastsave", "config|rewrite", "acl|load", "acl|save"),
            "replication", List.of("replicaof", "slaveof", "failover", "sync", "psync", "replconf", "migrate"),
            "modules", List.of("module"),
            "eviction", List.of("client|no-evict"),
            "diagnostics of Redis's internals",
                    List.of(
                            "debug",
                            "pfdebug",
                            "pfselftest",
                            "script|debug",
                            "latency",
                            "lolwut",
                            "memory|doctor",
                            "memory|stats",
                            "memory|malloc-stats",
                            "memory|purge",
                            "command|getkeysandflags")));

    /** These get the error that a standalone Redis gives, by which clients tell it from a cluster. */
    public static final List<String> CLUSTER = List.of("cluster", "asking", "readonly", "readwrite", "restore-asking");

    /** Commands that only the servers with a feature have. To any other dialect they are unknown. */
    public record Addition(Feature feature, String reason, List<String> names) {}

    public static final List<Addition> ADDITIONS = List.of(
            new Addition(
                    Feature.VECTOR_SETS,
                    "modules, such as vector sets",
                    List.of("vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrem vsetattr vsim"
                            .split(" "))),
            new Addition(Feature.COMMANDLOG, "log of large commands", List.of("commandlog")),
            new Addition(Feature.COMMANDLOG, "import mode", List.of("client|import-source")));

    private UnsupportedCommands() {}

    static Map<String, String> errors(DialectSpec dialect) {
        Map<String, String> errors = new HashMap<>();
        BiConsumer<String, List<String>> refuse = (reason, names) -> names.forEach(name ->
                errors.put(name, "ERR unsupported command '" + name + "': the Understudy engine has no " + reason));
        BY_REASON.forEach(refuse);
        ADDITIONS.stream()
                .filter(each -> dialect.has(each.feature))
                .forEach(each -> refuse.accept(each.reason, each.names));
        CLUSTER.forEach(name -> errors.put(name, "ERR This instance has cluster support disabled"));
        return errors;
    }
}
