package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.importing.transcript.Example;
import dev.understudy.spec.internal.play.Player;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs the examples of one page, each after the earlier ones that it builds on. Pages do not say which those are, and
 * reuse key names either way, so each reading is tried, and the one that bears out most of the page's replies wins.
 */
final class PageRunner {
    private static final int EARLIER_EXAMPLES_TRIED = 4;
    private static final int MAX_BACKGROUND = 200;

    private final CommandCatalog catalog;
    private final CommandFilter filter;
    private final Player reference;
    /** The latest examples that left something behind, latest first. */
    private final Deque<Remains> earlier = new ArrayDeque<>();
    /** For each key, the latest example that left it behind. */
    private final Map<String, Remains> origins = new HashMap<>();

    private final List<Placed> allEarlier = new ArrayList<>();

    /** A command with its place among all that the page ran, which tells it from another of the same text. */
    private record Placed(int place, Example.Entry entry) {}

    /** What an example left behind, with what it built on. */
    private record Remains(List<Placed> commands, Set<String> keys) {}

    PageRunner(CommandCatalog catalog, Player reference) {
        this.catalog = catalog;
        this.filter = new CommandFilter(catalog, reference.server().server());
        this.reference = reference;
    }

    ExampleRun run(Example example) {
        ExampleRun best = run(List.of(), example);
        List<Placed> basis = List.of();
        for (List<Placed> background : backgroundsFor(example, missingKeys(best))) {
            if (best.count(turn -> !turn.isAsClaimed()) == 0
                    && Collections.disjoint(missingKeys(best), origins.keySet())) {
                break;
            }
            ExampleRun other = run(background, example);
            if (isBetter(other, best)) {
                best = other;
                basis = background;
            }
        }
        remember(basis, best.turns().subList(basis.size(), best.turns().size()));
        return best;
    }

    private ExampleRun run(List<Placed> background, Example example) {
        List<Example.Entry> entries = Stream.concat(background.stream().map(Placed::entry), example.entries().stream())
                .toList();
        return ExampleRun.of(entries, filter, reference);
    }

    private void remember(List<Placed> basis, List<ExampleRun.Turn> turns) {
        List<Placed> commands = new ArrayList<>(basis);
        for (ExampleRun.Turn turn : turns) {
            if (turn.ran()
                    && !(turn.reply() instanceof Reply.Err)
                    && changesAnything(turn.entry().command())) {
                Placed placed = new Placed(allEarlier.size(), turn.entry().asBackground());
                allEarlier.add(placed);
                commands.add(placed);
            }
        }
        if (!commands.isEmpty()) {
            Remains remains = new Remains(commands, keysOf(commands.stream().map(Placed::entry)));
            remains.keys().forEach(key -> origins.put(key, remains));
            earlier.push(remains);
            if (earlier.size() > MAX_BACKGROUND) {
                earlier.removeLast();
            }
        }
    }

    /** One earlier example, or the latest one for each key that this one lacks or names, or all of them. */
    private Set<List<Placed>> backgroundsFor(Example example, Set<String> missing) {
        Set<String> keys = keysOf(example.entries().stream());
        Stream<List<Placed>> single = earlier.stream()
                .filter(remains ->
                        keys.isEmpty() || remains.keys().isEmpty() || !Collections.disjoint(keys, remains.keys()))
                .limit(EARLIER_EXAMPLES_TRIED)
                .map(Remains::commands);
        return Stream.concat(single, Stream.of(originsOf(missing), originsOf(keys), allEarlier))
                .filter(background -> !background.isEmpty() && background.size() <= MAX_BACKGROUND)
                .map(List::copyOf)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private List<Placed> originsOf(Set<String> keys) {
        return keys.stream()
                .map(origins::get)
                .filter(Objects::nonNull)
                .flatMap(remains -> remains.commands().stream())
                .distinct()
                .sorted(Comparator.comparingInt(Placed::place))
                .toList();
    }

    /** Where the page's replies do not decide, an example is meant to find the keys that it reads. */
    private boolean isBetter(ExampleRun one, ExampleRun other) {
        return Comparator.comparingLong(PageRunner::agreementsBeforeChance)
                        .thenComparingLong(each -> each.count(
                                turn -> turn.claim() instanceof Reply.Err && turn.reply() instanceof Reply.Err))
                        .thenComparingLong(each -> each.count(PageRunner::findsSomething))
                        .thenComparingLong(each -> -missingKeys(each).size())
                        .compare(one, other)
                > 0;
    }

    /** After a random pick, replies agree or not by luck, and the reading must be the same in every run. */
    private static long agreementsBeforeChance(ExampleRun run) {
        return run.turns().stream()
                .filter(turn -> turn.isOwn() && turn.ran())
                .takeWhile(turn -> Rule.of(turn.entry().command()) != Rule.RANDOM_POP)
                .filter(turn -> turn.isAsClaimed() && Rule.of(turn.entry().command()) != Rule.RANDOM_MEMBERS)
                .count();
    }

    /** The keys that the example draws on before anything has written them, unless the page says they are missing. */
    private Set<String> missingKeys(ExampleRun run) {
        Set<String> written = new HashSet<>();
        Set<String> missing = new HashSet<>();
        for (ExampleRun.Turn turn :
                run.turns().stream().filter(ExampleRun.Turn::ran).toList()) {
            byte[][] command = turn.entry().command();
            Reply claim = turn.claim();
            if (turn.isOwn() && !(turn.isAsClaimed() && Claims.isNothing(claim))) {
                Objects.requireNonNull(catalog.find(command)).sourceKeys(command).stream()
                        .map(Ascii::text)
                        .filter(key -> !written.contains(key))
                        .forEach(missing::add);
            }
            if (changesAnything(command)) {
                written.addAll(keysOf(Stream.of(turn.entry())));
            }
        }
        return missing;
    }

    private static boolean findsSomething(ExampleRun.Turn turn) {
        Reply claim = turn.claim();
        return turn.ran() && !Claims.isNothing(turn.reply()) && (claim == null || !Claims.isNothing(claim));
    }

    /** Whether a later example may see its effect. */
    private boolean changesAnything(byte[][] command) {
        CommandSpec spec = Objects.requireNonNull(catalog.find(command));
        return spec.mayWrite()
                || spec.categories().contains("@transaction")
                || Set.of("select", "script|load", "client|setname").contains(spec.name());
    }

    private Set<String> keysOf(Stream<Example.Entry> entries) {
        return entries.filter(entry -> entry.flaw() == null)
                .flatMap(entry -> catalog.keys(entry.command()).stream())
                .map(Ascii::text)
                .collect(Collectors.toSet());
    }
}
