package dev.understudy.proxy.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.CommandType.Reach;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells what each command is, from the primary's catalog. For one thread. */
public final class CommandTypes {

    private final CommandCatalog catalog;
    private final Findings findings;
    private final ScriptRegistry scripts;
    private final IdentityHashMap<CommandSpec, CommandType> known = new IdentityHashMap<>();

    public CommandTypes(CommandCatalog catalog, Findings findings, ScriptRegistry scripts) {
        this.catalog = catalog;
        this.findings = findings;
        this.scripts = scripts;
    }

    /** Whether any command may {@link Exchange#asksForText}. */
    public boolean asksForScripts() {
        return scripts.asksForText();
    }

    /** Begins the record of a command. */
    public Exchange exchange(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        CommandType type = known.get(spec);
        if (type == null) {
            type = describe(command, spec);
            // Subcommands differ in nature, and a catalog from before Redis 7 does not tell them apart.
            if (spec != null
                    && Traits.named(spec.name())
                            .subcommands()
                            .values()
                            .findAny()
                            .isEmpty()) {
                known.put(spec, type);
            }
        }
        List<byte[]> keys = spec == null ? List.of() : spec.keys(command);
        if (type.has(Trait.LOADS_CODE) && type.has(Trait.CACHES_SCRIPTS) && command.length > 2) {
            scripts.learnScript(command[2]);
        }
        boolean isScript = type.role() == SessionRole.SCRIPT && command.length > 2;
        return new Exchange(command, type, keys, isScript ? scripts.calledBy(command, type.traits()) : null);
    }

    private CommandType describe(byte[][] command, @Nullable CommandSpec spec) {
        String name = spec == null ? "(unknown)" : spec.name();
        Traits traits = spec == null ? Traits.UNKNOWN : Traits.of(command);
        SessionRole role = spec == null ? SessionRole.PRIVATE : SessionRole.of(traits, spec.flags());
        boolean anyKey = spec == null || traits.has(Trait.WRITES_ANYWHERE);
        Reach reach = anyKey || traits.has(Trait.MANAGES_LIBRARIES) ? Reach.KEYSPACE : Reach.NAMED_KEYS;
        boolean writes = anyKey || requireNonNull(spec).mayWrite();
        return new CommandType(
                name,
                traits,
                spec,
                findings.tally(name),
                role,
                traits.has(Trait.FLUSHES) ? Reach.WIPE : reach,
                writes,
                whyUnmirrored(command, role));
    }

    private @Nullable Reason whyUnmirrored(byte[][] command, SessionRole role) {
        Traits traits = Traits.of(command);
        // For these two roles the hazard lies in the arguments, and the replay deals with it.
        boolean hazardous = role != SessionRole.SCRIPT
                && role != SessionRole.BLOCKING
                && role != SessionRole.WAIT
                && catalog.hazard(command) != null;
        if (hazardous || role == SessionRole.WAIT || traits.has(Trait.SERVER_STATE)) {
            return Reason.ADMINISTRATIVE;
        }
        boolean aboutConnection = switch (role) {
            case AUTH, RESET, QUIT, SUBSCRIPTION, REPLY_MODE, MODAL, STREAMING -> true;
            default -> traits.has(Trait.CONNECTION_STATE);
        };
        return aboutConnection ? Reason.CONNECTION_STATE : null;
    }
}
