package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.internal.Ascii;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Commands that can be played on any server by themselves, because they touch no keys but those they name, and begin
 * with none of them there.
 *
 * @param setup the writes that lead up to the commands in question
 * @param commands one command, or those of a transaction
 */
record Reproduction(CommandCatalog catalog, List<byte[][]> setup, List<byte[][]> commands, boolean transaction) {
    private static final Set<String> NEED_NO_KEY = Set.of("ping", "echo", "publish");

    /** Whether it keeps to its own keys, and leaves the same in them on every correct server. */
    boolean isSelfContained(ReplyComparison rules) {
        return steps().allMatch(command -> isConfined(command, rules))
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

    /** Whether the primary can be asked the commands again. PFCOUNT is called read-only, yet updates a cache in its key. */
    boolean onlyReads() {
        return commands.stream()
                .allMatch(command -> flags(command).contains("readonly")
                        && !mayBlock(command)
                        && !isScript(command)
                        && !Arguments.is(command, 0, "pfcount"));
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

    private boolean isConfined(byte[][] command, ReplyComparison rules) {
        CommandSpec spec = catalog.find(command);
        if (spec == null || !spec.accepts(command.length)) {
            return false;
        } else if (isScript(command)) {
            KnownScript script = spec.name().equals("eval") || spec.name().equals("eval_ro")
                    ? new KnownScript(command[1], rules)
                    : null;
            return script != null && !script.varies() && !script.usesUndeclaredKeys();
        }
        boolean leavesDatabase = spec.name().equals("move") || (spec.name().equals("copy") && command.length > 4);
        return (NEED_NO_KEY.contains(spec.name()) || !spec.keys(command).isEmpty())
                && !leavesDatabase
                && !spec.readsUnnamedKeys(command)
                && !Writes.varies(spec.name(), command);
    }

    private Set<String> flags(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        return spec == null ? Set.of() : spec.flags();
    }

    private static boolean isScript(byte[][] command) {
        String name = Arguments.word(command, 0);
        return name.startsWith("eval") || name.startsWith("fcall");
    }
}
