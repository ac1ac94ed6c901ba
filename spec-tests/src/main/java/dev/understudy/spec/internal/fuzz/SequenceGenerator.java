package dev.understudy.spec.internal.fuzz;

import static dev.understudy.spec.internal.fuzz.Prefill.command;

import dev.understudy.proxy.internal.compare.Arguments;
import dev.understudy.proxy.internal.compare.Blocking;
import dev.understudy.proxy.internal.compare.CommandCatalog;
import dev.understudy.proxy.internal.compare.ReplyComparison;
import dev.understudy.proxy.internal.compare.Rule;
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
final class SequenceGenerator {
    private static final int LENGTH = 200;

    /** Redis looks at timeouts ten times a second, so one command that really waits costs as much as thousands. */
    private static final double WAITING_PERCENT = 0.2;

    /** They undo what the sequence has built up, or say little, so they are taken seldom. */
    private static final Set<String> SELDOM = Set.of(
            "discard",
            "exec",
            "flushall",
            "flushdb",
            "function flush",
            "multi",
            "script flush",
            "select",
            "swapdb",
            "xgroup destroy");

    private final Dice dice;
    private final Values values;
    private final Prefill prefill;
    private final CommandGenerator generator;
    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final Predicate<byte[][]> targetHas;
    private final List<Syntax> selected;
    private final Set<String> retired = new HashSet<>();
    private List<byte[][]> commands = new ArrayList<>();

    /** @param targetHas tells which commands can serve to set the scene for the selected ones */
    SequenceGenerator(
            long seed,
            List<Syntax> selected,
            CommandCatalog catalog,
            Predicate<byte[][]> targetHas,
            Payloads payloads) {
        this.dice = new Dice(seed);
        this.values = new Values(dice);
        this.prefill = new Prefill(dice, values);
        this.generator = new CommandGenerator(dice, values, new Vocabulary(dice, values, payloads));
        this.catalog = catalog;
        this.rules = new ReplyComparison(catalog);
        this.targetHas = targetHas.and(command -> !retired.contains(Judge.nameOf(command, catalog)));
        this.selected = new ArrayList<>(selected);
    }

    /** Stops generating a command. */
    void retire(String name) {
        retired.add(name);
        selected.removeIf(syntax -> syntax.name().equals(name));
    }

    boolean hasCommands() {
        return !selected.isEmpty();
    }

    Sequence next(Protocol protocol) {
        List<Syntax> focus = focus();
        boolean transactions = isSelected("multi") && isSelected("exec") && targetHas.test(command("MULTI"));
        boolean scripts = isSelected("eval") && targetHas.test(command("EVAL"));
        commands = new ArrayList<>();
        values.reset();
        setTheScene(focus);
        for (int end = commands.size() + LENGTH; commands.size() < end; ) {
            Syntax syntax = dice.pick(focus);
            if ((SELDOM.contains(syntax.name()) || syntax.name().endsWith(" help")) && dice.chance(80)) {
                continue;
            }
            if (dice.chance(6)) {
                refill(syntax);
            }
            if (syntax.name().equals("multi") || (transactions && dice.chance(1))) {
                addTransaction(focus);
            } else {
                add(syntax, false, scripts && dice.chance(3));
            }
        }
        return new Sequence(protocol, commands);
    }

    private List<Syntax> focus() {
        Set<String> families = new HashSet<>();
        for (int i = dice.between(1, 3); i > 0; i--) {
            families.add(dice.pick(selected).family());
        }
        int percent = dice.chance(50) ? 100 : 35;
        List<Syntax> focus = selected.stream()
                .filter(syntax -> dice.chance(families.contains(syntax.family()) ? percent : 1))
                .toList();
        return focus.isEmpty() ? selected : focus;
    }

    private void setTheScene(List<Syntax> focus) {
        Set<String> needed =
                focus.stream().flatMap(syntax -> Keys.kindsFor(syntax).stream()).collect(Collectors.toSet());
        for (String kind : Keys.KINDS) {
            for (String key : List.of(kind + "1", kind + "2")) {
                if (dice.chance(needed.contains(kind) ? 90 : 25)) {
                    addHelpers(prefill.fill(kind, key));
                    if (dice.chance(15)) {
                        addHelper("EXPIREAT", key, "4102444801");
                    }
                }
            }
        }
        if (needed.contains("zset")) {
            addHelpers(prefill.lex());
        }
        if (focus.stream().anyMatch(syntax -> syntax.family().equals("scripting"))) {
            addHelpers(Scripts.loads(dice));
        }
    }

    private void refill(Syntax syntax) {
        String kind = dice.pick(Keys.kindsFor(syntax));
        String key = kind + dice.number(1, 2);
        addHelper("DEL", key);
        addHelpers(syntax.name().contains("lex") ? prefill.lex() : prefill.fill(kind, key));
    }

    private void addTransaction(List<Syntax> focus) {
        if (isSelected("watch") && dice.chance(30)) {
            addHelper("WATCH", Keys.pick(dice.pick(focus), dice));
            add(dice.pick(focus), false, false);
        }
        commands.add(command("MULTI"));
        for (int i = dice.between(0, 5); i > 0; i--) {
            // EXEC or DISCARD may end the transaction early, so a blocking command cannot count on it.
            Syntax syntax = dice.pick(focus);
            add(syntax, true, false);
            if (syntax.name().equals("exec") || syntax.name().equals("discard")) {
                break;
            }
        }
        commands.add(command(dice.chance(90) ? "EXEC" : "DISCARD"));
    }

    private void add(Syntax syntax, boolean inTransaction, boolean viaScript) {
        byte[][] command = generator.generate(syntax);
        if (Blocking.longestWaitMillis(command) > 0 && !inTransaction && !dice.chance(WAITING_PERCENT)) {
            addWithoutWaiting(syntax, command);
            return;
        }
        List<byte[][]> after = command.length > 1 ? aftermath(syntax, command) : List.of();
        if (command.length > 1) {
            prepare(syntax, command);
        }
        boolean relay = viaScript
                && after.isEmpty()
                && targetHas.test(command)
                && rules.ruleFor(command) == Rule.EXACT
                && !List.of("scripting", "geo").contains(syntax.family());
        commands.add(relay ? Scripts.relay(command, catalog.keys(command), dice) : command);
        addHelpers(after);
    }

    private void prepare(Syntax syntax, byte[][] command) {
        String name = syntax.name();
        if ((name.startsWith("incr") || name.startsWith("decr")) && dice.chance(50)) {
            // Few strings stay numbers for long.
            addHelper(
                    "SET",
                    Ascii.text(command[1]),
                    name.endsWith("float") ? values.real() : dice.chance(70) ? values.integer(-9, 9) : values.junk());
        } else if (name.startsWith("sort")) {
            // SORT fails on the C library's errno if an earlier command overflowed a number. Reading a score clears it.
            addHelper("ZADD", Keys.LEX.get(2), "XX", "0", "a");
        }
        Leeway.probe(command).ifPresent(probe -> addHelpers(List.<byte[][]>of(probe)));
    }

    private List<byte[][]> aftermath(Syntax syntax, byte[][] command) {
        byte[] split = Leeway.splitKey(command);
        if (split != null) {
            String key = Ascii.text(split);
            String kind = Keys.kindsFor(syntax).get(0);
            // The servers may now hold different elements, but as many. Of distances, as many must be below any bound.
            byte[][] count = kind.equals("geo")
                    ? command("ZCOUNT", key, "-inf", dice.pick("50.5", "100.5", "90000", "+inf"))
                    : command(kind.equals("set") ? "SCARD" : "XLEN", key);
            return Stream.concat(Stream.of(count, command("DEL", key)), prefill.fill(kind, key).stream())
                    .toList();
        }
        // A key that is born expired counts in DBSIZE until it is touched, or until the server happens upon it.
        boolean deadline = Arguments.find(command, 2, "exat") >= 0 || Arguments.find(command, 2, "pxat") >= 0;
        return deadline ? List.<byte[][]>of(command("EXISTS", Ascii.text(command[1]))) : List.of();
    }

    /** Gives a blocking command something to take, or puts it in a transaction, where nothing blocks. */
    private void addWithoutWaiting(Syntax syntax, byte[][] command) {
        List<byte[]> keys = catalog.keys(command);
        if (!syntax.family().equals("stream") && !keys.isEmpty() && dice.chance(70)) {
            String source = Ascii.text(
                    syntax.name().equals("blmove") || syntax.name().equals("brpoplpush")
                            ? keys.get(0)
                            : dice.pick(keys));
            addHelpers(prefill.fill(Keys.kindsFor(syntax).get(0), source));
            commands.add(command);
        } else if (targetHas.test(command("MULTI"))) {
            commands.addAll(List.of(command("MULTI"), command, command("EXEC")));
        } else if (dice.chance(1)) {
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
