package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.internal.Ascii;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Commands that can be run on any server by themselves, because they touch no keys but those they name, and begin
 * with none of them there.
 *
 * @param setup the writes that lead up to the commands in question
 * @param commands one command, or those of a transaction
 */
record Reproduction(CommandCatalog catalog, List<byte[][]> setup, List<byte[][]> commands, boolean transaction) {

    /** Whether it keeps to its own keys, and leaves the same in them on every correct server. */
    boolean isSelfContained(ReplyComparison rules) {
        return steps().allMatch(command -> isConfined(command))
                && setup.stream().noneMatch(command -> rules.ruleFor(command).splitsData());
    }

    Stream<byte[][]> steps() {
        return Stream.concat(setup.stream(), commands.stream());
    }

    List<byte[]> keys() {
        return steps().flatMap(command -> catalog.keys(command).stream())
                .map(Ascii::text)
                .distinct()
                .map(Ascii::bytes)
                .toList();
    }

    boolean mayBlock(byte[][] command) {
        return flags(command).contains("blocking");
    }

    /** Whether the primary can be asked the commands again.  */
    boolean onlyReads() {
        return commands.stream()
                .allMatch(command -> flags(command).contains("readonly")
                        && !mayBlock(command)
                        && !Traits.of(command).isScript()
                        && !Traits.of(command).has(Trait.UPDATES_CACHE));
    }

    Reproduction after(List<byte[][]> otherSetup) {
        return new Reproduction(catalog, otherSetup, commands, transaction);
    }

    /** The same on other keys, whose names begin with the prefix. */
    Reproduction under(String prefix) {
        return new Reproduction(catalog, renamed(setup, prefix), renamed(commands, prefix), transaction);
    }

    private List<byte[][]> renamed(List<byte[][]> originals, String prefix) {
        return originals.stream().map(command -> renamed(command, prefix)).toList();
    }

    private byte[][] renamed(byte[][] command, String prefix) {
        // By identity, since a value may be spelled like a key.
        Set<byte[]> keys = Collections.newSetFromMap(new IdentityHashMap<>());
        keys.addAll(catalog.keys(command));
        return Stream.of(command)
                .map(argument -> keys.contains(argument) ? Ascii.bytes(prefix + Ascii.text(argument)) : argument)
                .toArray(byte[][]::new);
    }

    private boolean isConfined(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        Traits traits = Traits.of(command);
        if (spec == null || !spec.accepts(command.length)) {
            return false;
        } else if (traits.isScript()) {
            // A script comes with its text only if its runs have shown that it keeps to its keys.
            return traits.has(Trait.RUNS_SOURCE);
        }
        boolean needsNoKey = traits.session() == SessionRole.STATELESS
                && traits.reply() == null
                && traits.keys() == null
                && !spec.mayWrite();
        return (needsNoKey || !spec.keys(command).isEmpty())
                && !traits.leavesDatabase(command)
                && !spec.readsUnnamedKeys(command)
                && !Writes.varies(traits, command)
                && !Writes.comparesDeadlines(traits, command);
    }

    private Set<String> flags(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        return spec == null ? Set.of() : spec.flags();
    }
}
