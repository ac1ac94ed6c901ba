package dev.understudy.spec.internal.fuzz.generate;

import static dev.understudy.spec.internal.fuzz.generate.Prefill.command;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes sequences. Each keeps to a few families, so that its commands meet on the same keys, and every other one also
 * leaves out most of their commands: a list grows long only while nothing pops it.
 */
public final class SequenceGenerator {
    private static final int LENGTH = 200;

    /** Redis looks at timeouts ten times a second, so one command that really waits costs as much as thousands. */
    private static final double WAITING_PERCENT = 0.2;

    private final SeededRandom random;
    private final Values values;
    private final Prefill prefill;
    private final CommandGenerator generator;
    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final Predicate<byte[][]> targetHas;
    private final List<CommandSyntax> selected;
    private final Set<String> retired = new HashSet<>();
    private List<byte[][]> commands = new ArrayList<>();

    /** @param targetHas tells which commands can serve to prepare keys for the selected ones */
    public SequenceGenerator(
            long seed,
            List<CommandSyntax> selected,
            CommandCatalog catalog,
            Predicate<byte[][]> targetHas,
            Payloads payloads) {
        this.random = new SeededRandom(seed);
        this.values = new Values(random);
        this.prefill = new Prefill(random, values);
        this.generator = new CommandGenerator(random, values, new Vocabulary(random, values, payloads));
        this.catalog = catalog;
        this.rules = new ReplyComparison(catalog);
        this.targetHas = targetHas.and(command -> !retired.contains(CommandSyntax.nameOf(command, catalog)));
        this.selected = new ArrayList<>(selected);
    }

    /** Stops generating a command. */
    public void retire(String name) {
        retired.add(name);
        selected.removeIf(syntax -> syntax.name().equals(name));
    }

    public boolean hasCommands() {
        return !selected.isEmpty();
    }

    public Sequence next(Protocol protocol) {
        List<CommandSyntax> focus = focus();
        boolean transactions = isSelected("multi") && isSelected("exec") && targetHas.test(command("MULTI"));
        boolean scripts = isSelected("eval") && targetHas.test(command("EVAL"));
        commands = new ArrayList<>();
        values.reset();
        fillKeys(focus);
        for (int end = commands.size() + LENGTH; commands.size() < end; ) {
            CommandSyntax syntax = random.pick(focus);
            if ((syntax.traits().has(Trait.FUZZED_SELDOM) || syntax.name().endsWith(" help")) && random.chance(80)) {
                continue;
            }
            if (random.chance(6)) {
                refill(syntax);
            }
            if (syntax.name().equals("multi") || (transactions && random.chance(1))) {
                addTransaction(focus);
            } else {
                add(syntax, false, scripts && random.chance(3));
            }
        }
        return new Sequence(protocol, commands);
    }

    private List<CommandSyntax> focus() {
        Set<String> families = new HashSet<>();
        for (int i = random.between(1, 3); i > 0; i--) {
            families.add(random.pick(selected).family());
        }
        int percent = random.chance(50) ? 100 : 35;
        List<CommandSyntax> focus = selected.stream()
                .filter(syntax -> random.chance(families.contains(syntax.family()) ? percent : 1))
                .toList();
        return focus.isEmpty() ? selected : focus;
    }

    private void fillKeys(List<CommandSyntax> focus) {
        Set<String> needed = focus.stream()
                .flatMap(syntax -> KeyPool.kindsFor(syntax).stream())
                .collect(Collectors.toSet());
        for (String kind : KeyPool.KINDS) {
            for (String key : List.of(kind + "1", kind + "2")) {
                if (random.chance(needed.contains(kind) ? 90 : 25)) {
                    addHelpers(prefill.fill(kind, key));
                    if (random.chance(15)) {
                        addHelper("EXPIREAT", key, "4102444801");
                    }
                }
            }
        }
        if (needed.contains("zset")) {
            addHelpers(prefill.lex());
        }
        if (focus.stream().anyMatch(syntax -> syntax.family().equals("scripting"))) {
            addHelpers(LuaSamples.loads(random));
        }
    }

    private void refill(CommandSyntax syntax) {
        String kind = random.pick(KeyPool.kindsFor(syntax));
        String key = kind + random.number(1, 2);
        addHelper("DEL", key);
        addHelpers(syntax.name().contains("lex") ? prefill.lex() : prefill.fill(kind, key));
    }

    private void addTransaction(List<CommandSyntax> focus) {
        if (isSelected("watch") && random.chance(30)) {
            addHelper("WATCH", KeyPool.pick(random.pick(focus), random));
            add(random.pick(focus), false, false);
        }
        commands.add(command("MULTI"));
        for (int i = random.between(0, 5); i > 0; i--) {
            // EXEC or DISCARD may end the transaction early, so a blocking command cannot count on it.
            CommandSyntax syntax = random.pick(focus);
            add(syntax, true, false);
            if (syntax.name().equals("exec") || syntax.name().equals("discard")) {
                break;
            }
        }
        commands.add(command(random.chance(90) ? "EXEC" : "DISCARD"));
    }

    private void add(CommandSyntax syntax, boolean inTransaction, boolean viaScript) {
        byte[][] command = generator.generate(syntax);
        if (Timeout.longestWaitMillis(command) > 0 && !inTransaction && !random.chance(WAITING_PERCENT)) {
            addWithoutWaiting(syntax, command);
            return;
        }
        List<byte[][]> after = command.length > 1 ? followUp(syntax, command) : List.of();
        if (command.length > 1) {
            prepare(syntax, command);
        }
        boolean relay = viaScript
                && after.isEmpty()
                && targetHas.test(command)
                && rules.ruleFor(command) == Rule.EXACT
                && !List.of("scripting", "geo").contains(syntax.family());
        commands.add(relay ? LuaSamples.relay(command, catalog.keys(command), random) : command);
        addHelpers(after);
    }

    private void prepare(CommandSyntax syntax, byte[][] command) {
        String name = syntax.name();
        if ((name.startsWith("incr") || name.startsWith("decr")) && random.chance(50)) {
            // Few strings stay numbers for long.
            addHelper(
                    "SET",
                    Ascii.text(command[1]),
                    name.endsWith("float") ? values.real() : random.chance(70) ? values.integer(-9, 9) : values.junk());
        } else if (name.startsWith("sort")) {
            // SORT fails on the C library's errno if an earlier command overflowed a number. Reading a score clears it.
            addHelper("ZADD", KeyPool.LEX.get(2), "XX", "0", "a");
        }
        Nondeterminism.probe(command).ifPresent(probe -> addHelpers(List.<byte[][]>of(probe)));
    }

    private List<byte[][]> followUp(CommandSyntax syntax, byte[][] command) {
        byte[] split = Nondeterminism.splitKey(command);
        if (split != null) {
            String key = Ascii.text(split);
            String kind = KeyPool.kindsFor(syntax).get(0);
            // The servers may now hold different elements, but as many. Of distances, as many must be below any bound.
            byte[][] count = kind.equals("geo")
                    ? command("ZCOUNT", key, "-inf", random.pick("50.5", "100.5", "90000", "+inf"))
                    : command(kind.equals("set") ? "SCARD" : "XLEN", key);
            return Stream.concat(Stream.of(count, command("DEL", key)), prefill.fill(kind, key).stream())
                    .toList();
        }
        // A key that is born expired counts in DBSIZE until it is touched, or until the server happens upon it.
        boolean deadline = Arguments.has(command, 2, "exat") || Arguments.has(command, 2, "pxat");
        return deadline ? List.<byte[][]>of(command("EXISTS", Ascii.text(command[1]))) : List.of();
    }

    /** Gives a blocking command something to take, or puts it in a transaction, where nothing blocks. */
    private void addWithoutWaiting(CommandSyntax syntax, byte[][] command) {
        List<byte[]> keys = catalog.keys(command);
        if (!syntax.family().equals("stream") && !keys.isEmpty() && random.chance(70)) {
            String source = Ascii.text(syntax.traits().has(Trait.POPS_AND_PUSHES) ? keys.get(0) : random.pick(keys));
            addHelpers(prefill.fill(KeyPool.kindsFor(syntax).get(0), source));
            commands.add(command);
        } else if (targetHas.test(command("MULTI"))) {
            commands.addAll(List.of(command("MULTI"), command, command("EXEC")));
        } else if (random.chance(1)) {
            commands.add(command);
        }
    }

    private void addHelper(String... words) {
        addHelpers(List.<byte[][]>of(command(words)));
    }

    private void addHelpers(List<byte[][]> helpers) {
        helpers.stream().filter(targetHas).forEach(commands::add);
    }

    private boolean isSelected(String name) {
        return selected.stream().anyMatch(syntax -> syntax.name().equals(name));
    }
}
