package dev.understudy.proxy.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Findings;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells what each command is, from the primary's catalog. For the relay's thread. */
public final class CommandTypes {
    /** Their subcommands differ in nature, and a catalog from before Redis 7 does not tell them apart. */
    private static final Set<String> CONTAINERS = Set.of(
            "acl",
            "client",
            "cluster",
            "commandlog",
            "config",
            "debug",
            "function",
            "latency",
            "memory",
            "module",
            "script",
            "slowlog");

    private static final Set<String> HARMLESS_DEBUG = Set.of(
            "sleep",
            "object",
            "jmap",
            "digest",
            "digest-value",
            "protocol",
            "log",
            "help",
            "stringmatch-len",
            "htstats",
            "htstats-key",
            "sdslen");

    private final CommandCatalog catalog;
    private final Findings findings;
    private final ScriptRegistry scripts;
    private final IdentityHashMap<CommandSpec, CommandType> known = new IdentityHashMap<>();

    public CommandTypes(CommandCatalog catalog, Findings findings, ScriptRegistry scripts) {
        this.catalog = catalog;
        this.findings = findings;
        this.scripts = scripts;
    }

    /** Begins the record of a command. */
    public Exchange exchange(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        CommandType type = known.get(spec);
        if (type == null) {
            type = describe(command, spec);
            if (spec != null && !CONTAINERS.contains(Arguments.word(command, 0))) {
                known.put(spec, type);
            }
        }
        List<byte[]> keys = spec == null ? List.of() : spec.keys(command);
        boolean isScript = type.role() == SessionRole.SCRIPT && command.length > 2;
        if (type.role() == SessionRole.PRIVATE) {
            scripts.learnFrom(command);
        }
        return new Exchange(command, type, keys, isScript ? scripts.calledBy(command) : null);
    }

    private CommandType describe(byte[][] command, @Nullable CommandSpec spec) {
        String name = spec == null ? "(unknown)" : spec.name();
        SessionRole role = spec == null ? SessionRole.PRIVATE : SessionRole.of(command, spec.flags());
        boolean anyKey = spec == null || changesUnnamedData(command);
        CommandType.Reach reach = switch (name) {
            case "flushall", "flushdb" -> CommandType.Reach.WIPE;
            default ->
                anyKey || name.startsWith("function") ? CommandType.Reach.KEYSPACE : CommandType.Reach.NAMED_KEYS;
        };
        boolean writes = anyKey || requireNonNull(spec).mayWrite();
        return new CommandType(name, spec, findings.tally(name), role, reach, writes, whyUnmirrored(command, role));
    }

    private static boolean changesUnnamedData(byte[][] command) {
        String subcommand = Arguments.word(command, 1);
        return switch (Arguments.word(command, 0)) {
            case "replicaof", "slaveof" -> true;
            case "debug" -> !HARMLESS_DEBUG.contains(subcommand);
            case "function" -> Set.of("load", "delete", "flush", "restore").contains(subcommand);
            default -> false;
        };
    }

    private @Nullable Reason whyUnmirrored(byte[][] command, SessionRole role) {
        String name = Arguments.word(command, 0);
        // For these two roles the hazard lies in the arguments, and the replay deals with it.
        boolean hazardous = role != SessionRole.SCRIPT
                && role != SessionRole.BLOCKING
                && role != SessionRole.WAIT
                && catalog.hazard(command) != null;
        if (hazardous || role == SessionRole.WAIT || name.equals("acl") || name.equals("cluster")) {
            return Reason.ADMINISTRATIVE;
        }
        boolean aboutConnection = switch (role) {
            case AUTH, RESET, QUIT, SUBSCRIPTION, REPLY_MODE, MODAL, STREAMING -> true;
            default ->
                name.equals("pubsub")
                        || (name.equals("client")
                                && !Set.of("id", "info", "list", "setname").contains(Arguments.word(command, 1)));
        };
        return aboutConnection ? Reason.CONNECTION_STATE : null;
    }
}
