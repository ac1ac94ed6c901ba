package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.commands.Version;
import dev.understudy.engine.internal.commands.scripting.Scripting;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.PubSub;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.core.Stats;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Keyspace;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** INFO [section ...], with those of Redis's fields that mean something for the engine. */
public final class InfoCommand {
    public static final List<Command> ROWS =
            List.of(new Command("info", -1, Keys.NONE, InfoCommand::info, LOADING, STALE, DANGEROUS));

    private record Section(String title, boolean byDefault, Consumer<InfoCommand> fields) {}

    private static final List<Section> SECTIONS = List.of(
            new Section("Server", true, InfoCommand::server),
            new Section("Clients", true, InfoCommand::clients),
            new Section("Memory", true, InfoCommand::memory),
            new Section("Persistence", true, InfoCommand::persistence),
            new Section("Stats", true, InfoCommand::stats),
            new Section("Replication", true, InfoCommand::replication),
            new Section("Modules", true, info -> {}),
            new Section("Commandstats", false, InfoCommand::commandStats),
            new Section("Errorstats", true, InfoCommand::errorStats),
            new Section("Cluster", true, info -> info.field("cluster_enabled", 0)),
            new Section("Keyspace", true, InfoCommand::keyspace));

    private final Server server;
    private final StringBuilder text = new StringBuilder();

    private InfoCommand(Server server) {
        this.server = server;
    }

    private static Reply info(Call call) {
        Set<String> asked = call.argsFrom(1).stream().map(Ascii::lower).collect(Collectors.toSet());
        boolean all = asked.contains("all") || asked.contains("everything");
        boolean defaults = asked.isEmpty() || asked.contains("default");
        InfoCommand info = new InfoCommand(call.server());
        for (Section section : SECTIONS) {
            if (all || (defaults && section.byDefault) || asked.contains(section.title.toLowerCase(Locale.ROOT))) {
                info.text
                        .append(info.text.isEmpty() ? "# " : "\r\n# ")
                        .append(section.title)
                        .append("\r\n");
                section.fields.accept(info);
            }
        }
        return new Reply.Verbatim("txt", info.text.toString());
    }

    private void server() {
        long uptime = (server.keyspace().now() - server.startedAt()) / 1000;
        DialectSpec dialect = server.config().dialect();
        boolean ownName = server.config().has(Feature.OWN_NAME);
        boolean renamed = server.config().has(Feature.RENAMED);
        field("redis_version", dialect.redisVersion());
        if (ownName) {
            if (!renamed) {
                field("server_name", dialect.server());
            }
            field(dialect.server() + "_version", dialect.version());
        }
        field("understudy_version", Version.UNDERSTUDY);
        field((ownName && !renamed ? "server" : dialect.server()) + "_mode", "standalone");
        field("os", System.getProperty("os.name") + " " + System.getProperty("os.arch"));
        field("arch_bits", 64);
        field("process_id", ProcessHandle.current().pid());
        field("run_id", server.runId());
        field("tcp_port", server.host().port());
        field("server_time_usec", server.keyspace().now() * 1000);
        field("uptime_in_seconds", uptime);
        field("uptime_in_days", TimeUnit.SECONDS.toDays(uptime));
    }

    private void clients() {
        field("connected_clients", server.clients().size());
        field("maxclients", server.config().number(Setting.MAXCLIENTS));
        field(
                "blocked_clients",
                server.blocking().blockedClients() + server.pause().heldClients());
        field("tracking_clients", server.tracking().trackingClients());
    }

    private void memory() {
        field("used_memory", server.memory().used());
        field(
                "used_memory_human",
                String.format(Locale.ROOT, "%.2fM", server.memory().used() / (1024.0 * 1024)));
        Scripting.of(server).describe(this::field);
        field("maxmemory", server.config().number(Setting.MAXMEMORY));
        field("maxmemory_policy", server.config().text(Setting.MAXMEMORY_POLICY));
        field("mem_allocator", "jvm");
    }

    private void persistence() {
        field("loading", 0);
        field("rdb_changes_since_last_save", server.keyspace().counters().changes);
        field("rdb_bgsave_in_progress", 0);
        field("aof_enabled", 0);
        field("aof_rewrite_in_progress", 0);
    }

    private void stats() {
        Stats stats = server.stats();
        Keyspace.Counters keys = server.keyspace().counters();
        field("total_connections_received", stats.connections());
        field(
                "total_commands_processed",
                stats.calls().values().stream().mapToLong(calls -> calls.ran).sum());
        field("rejected_connections", stats.rejectedConnections());
        if (server.config().has(Feature.FIELD_EXPIRY)) {
            field("expired_subkeys", keys.expiredFields);
        }
        field("expired_keys", keys.expired);
        field("evicted_keys", 0);
        field("keyspace_hits", keys.hits);
        field("keyspace_misses", keys.misses);
        field("pubsub_channels", server.pubSub().active(PubSub.Kind.CHANNEL).size());
        field("pubsub_patterns", server.pubSub().active(PubSub.Kind.PATTERN).size());
        field("pubsubshard_channels", server.pubSub().active(PubSub.Kind.SHARD).size());
        field("total_error_replies", stats.errorReplies());
        if (server.config().has(Feature.DENIAL_DETAILS)) {
            for (Denial.Reason reason : Denial.Reason.values()) {
                field(
                        "acl_access_denied_" + (reason == Denial.Reason.COMMAND ? "cmd" : reason.word()),
                        stats.denials(reason));
            }
        }
    }

    private void replication() {
        field("role", "master");
        field("connected_slaves", 0);
        field("master_repl_offset", 0);
    }

    /** Commands are not timed: reading the clock twice would cost a good part of a GET. */
    private void commandStats() {
        server.stats()
                .calls()
                .forEach((command, calls) -> field(
                        "cmdstat_" + command.name(),
                        "calls=" + calls.ran + ",usec=0,usec_per_call=0.00,rejected_calls=" + calls.rejected
                                + ",failed_calls=" + calls.failed));
    }

    private void errorStats() {
        server.stats()
                .errorsByCode()
                .forEach((code, count) -> field("errorstat_" + code.replaceAll("[#:\r\n]", "_"), "count=" + count));
    }

    private void keyspace() {
        for (Database db : server.keyspace().databases()) {
            if (db.size() > 0) {
                String name =
                        server.config().has(Feature.VALKEY_FIELD_EXPIRY) ? "keys_with_volatile_items" : "subexpiry";
                String hashes = server.config().has(Feature.FIELD_EXPIRY) ? "," + name + "=" + db.expiringHashes() : "";
                field("db" + db.index(), "keys=" + db.size() + ",expires=" + db.expiringSize() + ",avg_ttl=0" + hashes);
            }
        }
    }

    private void field(String name, Object value) {
        text.append(name).append(':').append(value).append("\r\n");
    }
}
