package dev.understudy.proxy.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.understudy.proxy.internal.compare.Arguments;
import dev.understudy.proxy.internal.compare.CommandCatalog;
import dev.understudy.proxy.internal.compare.CommandSpec;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Reason;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells what each command is, from the primary's catalog. For the relay's thread. */
public final class Verbs {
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
    private final Scripts scripts;
    private final IdentityHashMap<CommandSpec, Verb> known = new IdentityHashMap<>();

    public Verbs(CommandCatalog catalog, Findings findings, Scripts scripts) {
        this.catalog = catalog;
        this.findings = findings;
        this.scripts = scripts;
    }

    /** Begins the record of a command. */
    public Exchange exchange(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        Verb verb = known.get(spec);
        if (verb == null) {
            verb = describe(command, spec);
            if (spec != null && !CONTAINERS.contains(Arguments.word(command, 0))) {
                known.put(spec, verb);
            }
        }
        List<byte[]> keys = spec == null ? List.of() : spec.keys(command);
        boolean isScript = verb.role() == Role.SCRIPT && command.length > 2;
        if (verb.role() == Role.PRIVATE) {
            scripts.learnFrom(command);
        }
        return new Exchange(command, verb, keys, isScript ? scripts.calledBy(command) : null);
    }

    private Verb describe(byte[][] command, @Nullable CommandSpec spec) {
        String name = spec == null ? "(unknown)" : spec.name();
        Role role = spec == null ? Role.PRIVATE : Role.of(command, spec.flags());
        boolean anyKey = spec == null || changesUnnamedData(command);
        Verb.Reach reach = switch (name) {
            case "flushall", "flushdb" -> Verb.Reach.WIPE;
            default -> anyKey || name.startsWith("function") ? Verb.Reach.KEYSPACE : Verb.Reach.NAMED_KEYS;
        };
        boolean writes = anyKey || requireNonNull(spec).mayWrite();
        return new Verb(name, spec, findings.tally(name), role, reach, writes, whyUnmirrored(command, role));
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

    private @Nullable Reason whyUnmirrored(byte[][] command, Role role) {
        String name = Arguments.word(command, 0);
        // For these two roles the hazard lies in the arguments, and the replay deals with it.
        boolean hazardous =
                role != Role.SCRIPT && role != Role.BLOCKING && role != Role.WAIT && catalog.hazard(command) != null;
        if (hazardous || role == Role.WAIT || name.equals("acl") || name.equals("cluster")) {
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
