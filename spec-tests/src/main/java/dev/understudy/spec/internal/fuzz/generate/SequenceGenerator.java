package dev.understudy.spec.internal.fuzz.generate;

import static dev.understudy.spec.internal.fuzz.generate.Prefill.command;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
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

    private static final List<String> CLIENTS = List.of(FuzzStep.MAIN, "b", "c");

    /** In Unix milliseconds. A generated deadline is after this or long past. */
    private static final long YEAR_2090 = 3_786_912_000_000L;

    private final SeededRandom random;
    private final Values values;
    private final Prefill prefill;
    private final CommandGenerator generator;
    private final CommandCatalog catalog;
    private final ReplyComparison rules;
    private final Predicate<byte[][]> targetHas;
    private final List<CommandSyntax> selected;
    private final Set<String> retired = new HashSet<>();
    private final Set<FuzzFeature> allowed;
    private final Listeners listeners;

    // The sequence in the making
    private final Set<FuzzFeature> features = EnumSet.noneOf(FuzzFeature.class);
    private List<FuzzStep> steps = new ArrayList<>();
    private String client = FuzzStep.MAIN;

    /** @param targetHas tells which commands can serve to prepare keys for the selected ones */
    public SequenceGenerator(
            long seed,
            List<CommandSyntax> selected,
            Set<FuzzFeature> allowed,
            CommandCatalog catalog,
            Predicate<byte[][]> targetHas,
            Payloads payloads) {
        this.random = new SeededRandom(seed);
        this.values = new Values(random);
        this.prefill = new Prefill(random, values);
        this.generator = new CommandGenerator(random, values, new Vocabulary(random, values, payloads));
        this.listeners = new Listeners(random, values);
        this.allowed = allowed;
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
        chooseFeatures(focus, protocol);
        boolean transactions = hasTransactions();
        boolean scripts = isSelected("eval") && targetHas.test(command("EVAL"));
        steps = new ArrayList<>();
        client = FuzzStep.MAIN;
        values.reset();
        fillKeys(focus);
        if (has(FuzzFeature.EVENTS)) {
            steps.addAll(listeners.keyspaceEvents());
        }
        if (has(FuzzFeature.INVALIDATIONS)) {
            steps.add(listeners.tracking());
        }
        // Few of the commands may be fit to send, so the tries are counted too.
        for (int end = steps.size() + LENGTH, tries = 0; steps.size() < end && tries < 50 * LENGTH; tries++) {
            CommandSyntax syntax = random.pick(focus);
            if ((syntax.traits().has(Trait.FUZZED_SELDOM) || syntax.name().endsWith(" help")) && random.chance(80)) {
                continue;
            }
            addFeatures(focus);
            if (random.chance(6)) {
                refill(syntax);
            }
            if (syntax.name().equals("multi") || (transactions && random.chance(has(FuzzFeature.CLIENTS) ? 8 : 1))) {
                addTransaction(focus);
            } else {
                add(syntax, false, scripts && random.chance(3));
            }
        }
        return new Sequence(protocol, steps);
    }

    private void chooseFeatures(List<CommandSyntax> focus, Protocol protocol) {
        features.clear();
        for (FuzzFeature feature : FuzzFeature.values()) {
            boolean useful = switch (feature) {
                case BLOCKING -> !blocking(focus).isEmpty();
                case MESSAGES -> isSelected("publish");
                case INVALIDATIONS -> protocol == Protocol.RESP3;
                default -> true;
            };
            if (random.chance(feature.percent()) && useful && allowed.contains(feature)) {
                features.add(feature);
            }
        }
        if (has(FuzzFeature.BLOCKING)) {
            features.remove(FuzzFeature.CLIENTS); // The other two would hardly be left to block for long.
        }
    }

    private boolean has(FuzzFeature feature) {
        return features.contains(feature);
    }

    private boolean hasDeliveries() {
        return Stream.of(FuzzFeature.BLOCKING, FuzzFeature.MESSAGES, FuzzFeature.EVENTS, FuzzFeature.INVALIDATIONS)
                .anyMatch(this::has);
    }

    private boolean hasTransactions() {
        return isSelected("multi") && isSelected("exec") && targetHas.test(command("MULTI"));
    }

    /** What may come between two ordinary commands. */
    private void addFeatures(List<CommandSyntax> focus) {
        if (has(FuzzFeature.CLIENTS) && random.chance(40)) {
            client = random.pick(CLIENTS);
            if (isSelected("select") && random.chance(6)) {
                addHelper("SELECT", random.pick("0", "0", "1"));
            }
        }
        if (has(FuzzFeature.BLOCKING) && random.chance(12)) {
            addBlocked(random.pick(blocking(focus)));
        }
        if (has(FuzzFeature.MESSAGES) && random.chance(30)) {
            boolean sharded = isSelected("spublish") && targetHas.test(command("SPUBLISH"));
            FuzzStep step = random.chance(35)
                    ? listeners.subscription(sharded)
                    : new FuzzStep.Plain(client, listeners.message(sharded));
            if (targetHas.test(step.command())) {
                steps.add(step);
            }
        }
        if (has(FuzzFeature.INVALIDATIONS) && random.chance(40)) {
            addTracked(random.pick(focus));
        }
        if (has(FuzzFeature.EXPIRY) && random.chance(2)) {
            addExpiry(focus);
        }
    }

    private static List<CommandSyntax> blocking(List<CommandSyntax> focus) {
        return focus.stream()
                .filter(syntax -> syntax.traits().timeout() != null)
                .toList();
    }

    /** A command with no timeout by another client, mostly on keys that have nothing for it. */
    private void addBlocked(CommandSyntax syntax) {
        byte[][] command = generator.generate(syntax);
        int timeout = Timeout.position(command);
        List<byte[]> keys = catalog.keys(command);
        if (timeout < 0 || keys.isEmpty() || !targetHas.test(command)) {
            return;
        }
        String kind = KeyPool.kindsFor(syntax).get(0);
        if (syntax.name().equals("xread") && random.chance(70)) {
            command[command.length - 1] = Ascii.bytes("$");
        } else if (!kind.equals("stream") && random.chance(85)) {
            keys.forEach(key -> addHelper("DEL", Ascii.text(key)));
        }
        byte[][] waiting = Arguments.with(command, timeout, Ascii.bytes("0"));
        CLIENTS.stream()
                .skip(1)
                .filter(waiter -> random.chance(65))
                .forEach(waiter -> steps.add(new FuzzStep.Plain(waiter, waiting)));
        if (random.chance(40)) {
            addHelpers(prefill.fill(kind, Ascii.text(random.pick(keys))));
        }
    }

    /** The tracking client reads a key, or writes one. */
    private void addTracked(CommandSyntax syntax) {
        byte[][] command = generator.generate(syntax);
        CommandSpec spec = catalog.find(command);
        if (spec == null || catalog.keys(command).isEmpty() || syntax.traits().session() != null) {
            return;
        }
        String before = client;
        client = FuzzStep.TRACKER;
        if (spec.isReadOnly() || random.chance(20)) {
            add(syntax, command, false, false);
        } else {
            addHelper("EXISTS", Ascii.text(catalog.keys(command).get(0)));
        }
        client = before;
    }

    /** A key gets a short life, may be written or watched meanwhile, and is used as soon as it has expired. */
    private void addExpiry(List<CommandSyntax> focus) {
        String kind = random.pick(KeyPool.kindsFor(random.pick(focus)));
        String key = kind + "1";
        String form = kind.equals("str")
                ? random.pick("PEXPIRE _ #", "SET _ 7 PX #", "PSETEX _ # 7", "GETEX _ PX #")
                : "PEXPIRE _ #";
        byte[][] expire = CliQuoting.split(form.replace("_", key).replace("#", "" + FuzzStep.Expire.LIFE.toMillis()));
        if (!targetHas.test(expire)) {
            return;
        }
        addHelpers(prefill.fill(kind, key));
        steps.add(new FuzzStep.Expire(client, expire));
        boolean watched = !hasDeliveries() && hasTransactions() && isSelected("watch") && random.chance(25);
        if (watched) {
            addHelper("WATCH", key);
        } else if (!hasDeliveries() && random.chance(50)) {
            addOn(key, focus);
        }
        steps.add(new FuzzStep.AwaitExpiry());
        if (watched) {
            addTransaction(focus);
        }
        addOn(key, focus);
    }

    /** A command that uses the key, if one turns up soon. */
    private void addOn(String key, List<CommandSyntax> focus) {
        for (int tries = 0; tries < 20; tries++) {
            CommandSyntax syntax = random.pick(focus);
            byte[][] command = generator.generate(syntax);
            if (catalog.keys(command).stream().map(Ascii::text).anyMatch(key::equals)) {
                add(syntax, command, false, false);
                return;
            }
        }
    }

    /** Whether the outcome would depend on when a server deletes an expired key, a hash table's order or a known bug. */
    private boolean isOpen(CommandSyntax syntax, byte[][] command) {
        Traits traits = syntax.traits();
        ExpiryArgument.Time expiry =
                traits.expiry() == ExpiryArgument.OPTION || traits.expiry() == ExpiryArgument.AFTER_PAIRS
                        ? ExpiryArgument.askedBy(command, traits)
                        : null;
        boolean bornExpired = expiry != null && expiry.absolute() && expiry.millis() < YEAR_2090;
        boolean seesExpired = syntax.name().equals("dbsize") || syntax.name().startsWith("memory");
        return (bornExpired && hasDeliveries())
                || (seesExpired && has(FuzzFeature.EXPIRY))
                || (traits.has(Trait.SWAPS_DATABASES) && has(FuzzFeature.BLOCKING))
                // Redis 8.2.3 can keep an entry for a group that has been destroyed.
                || (Arguments.has(command, 2, "acked")
                        && steps.stream()
                                .anyMatch(step ->
                                        step instanceof FuzzStep.Plain && Arguments.has(step.command(), 1, "destroy")));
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
                    fill(kind, key, needed.contains(kind));
                    if (random.chance(15)) {
                        addHelper("EXPIREAT", key, "4102444801");
                    }
                }
            }
        }
        if (needed.contains("zset")) {
            addHelpers(prefill.lex());
            if (has(FuzzFeature.LARGE)) {
                fill("lex", KeyPool.LEX.get(0), true);
            }
        }
        if (focus.stream().anyMatch(syntax -> syntax.family().equals("scripting"))) {
            addHelpers(LuaSamples.loads(random));
        }
    }

    private void refill(CommandSyntax syntax) {
        String kind = random.pick(KeyPool.kindsFor(syntax));
        String key = kind + random.number(1, 2);
        addHelper("DEL", key);
        if (syntax.name().contains("lex")) {
            addHelpers(prefill.lex());
        } else {
            fill(kind, key, !kind.equals("stream"));
        }
    }

    private void fill(String kind, String key, boolean mayBeLarge) {
        boolean large = mayBeLarge && has(FuzzFeature.LARGE) && (kind.equals("lex") || random.chance(70));
        Optional<FuzzStep> many = large ? prefill.large(client, kind, key) : Optional.empty();
        if (many.isPresent()) {
            many.filter(step -> targetHas.test(step.command())).ifPresent(steps::add);
        } else {
            addHelpers(large && kind.equals("stream") ? prefill.longStream(key) : prefill.fill(kind, key));
        }
    }

    private void addTransaction(List<CommandSyntax> focus) {
        if (isSelected("watch") && random.chance(has(FuzzFeature.CLIENTS) ? 70 : 30)) {
            String key = KeyPool.pick(random.pick(focus), random);
            addHelper("WATCH", key);
            interpose(() -> addOn(key, focus));
        }
        send(command("MULTI"));
        for (int i = random.between(0, 5); i > 0; i--) {
            // EXEC or DISCARD may end the transaction early, so a blocking command cannot count on it.
            CommandSyntax syntax = random.pick(focus);
            add(syntax, true, false);
            if (syntax.name().equals("exec") || syntax.name().equals("discard")) {
                break;
            } else if (has(FuzzFeature.CLIENTS) && random.chance(25)) {
                interpose(() -> add(random.pick(focus), false, false));
            }
        }
        send(command(random.chance(90) ? "EXEC" : "DISCARD"));
    }

    /** Has another client add the steps, if there are several. */
    private void interpose(Runnable adding) {
        String before = client;
        if (has(FuzzFeature.CLIENTS)) {
            client = random.pick(
                    CLIENTS.stream().filter(other -> !other.equals(before)).toList());
        }
        adding.run();
        client = before;
    }

    private void add(CommandSyntax syntax, boolean inTransaction, boolean viaScript) {
        add(syntax, generator.generate(syntax), inTransaction, viaScript);
    }

    private void add(CommandSyntax syntax, byte[][] command, boolean inTransaction, boolean viaScript) {
        if (isOpen(syntax, command)) {
            return;
        } else if (syntax.traits().reply() == Rule.SCAN
                && has(FuzzFeature.CURSORS)
                && !client.equals(FuzzStep.TRACKER)) {
            steps.add(new FuzzStep.FullScan(client, command));
            return;
        } else if (Timeout.longestWaitMillis(command) > 0 && !inTransaction && !random.chance(WAITING_PERCENT)) {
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
        send(relay ? LuaSamples.relay(command, catalog.keys(command), random) : command);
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
            send(command);
        } else if (targetHas.test(command("MULTI"))) {
            Stream.of(command("MULTI"), command, command("EXEC")).forEach(this::send);
        } else if (random.chance(1)) {
            send(command);
        }
    }

    private void addHelper(String... words) {
        addHelpers(List.<byte[][]>of(command(words)));
    }

    private void addHelpers(List<byte[][]> helpers) {
        helpers.stream().filter(targetHas).forEach(this::send);
    }

    private void send(byte[][] command) {
        steps.add(new FuzzStep.Plain(client, command));
    }

    private boolean isSelected(String name) {
        return selected.stream().anyMatch(syntax -> syntax.name().equals(name));
    }
}
