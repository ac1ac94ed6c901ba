package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.play.Player;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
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
    /** What each earlier example left behind, with its own background, latest first. */
    private final Deque<List<Example.Entry>> earlier = new ArrayDeque<>();

    private final List<Example.Entry> allEarlier = new ArrayList<>();

    PageRunner(CommandCatalog catalog, Player reference) {
        this.catalog = catalog;
        this.filter = new CommandFilter(catalog, reference.server().server());
        this.reference = reference;
    }

    ExampleRun run(Example example) {
        ExampleRun best = run(List.of(), example);
        for (List<Example.Entry> background : backgroundsFor(example)) {
            if (best.count(turn -> !turn.isAsClaimed()) == 0) {
                break;
            }
            ExampleRun other = run(background, example);
            best = isBetter(other, best) ? other : best;
        }
        List<Example.Entry> lasting = lasting(best.turns().stream());
        if (!lasting.isEmpty()) {
            earlier.push(lasting);
            allEarlier.addAll(lasting(best.turns().stream().filter(ExampleRun.Turn::isOwn)));
        }
        return best;
    }

    private ExampleRun run(List<Example.Entry> background, Example example) {
        List<Example.Entry> entries =
                Stream.concat(background.stream(), example.entries().stream()).toList();
        return ExampleRun.of(entries, filter, reference);
    }

    private Set<List<Example.Entry>> backgroundsFor(Example example) {
        Set<String> keys = keysOf(example.entries());
        Stream<List<Example.Entry>> single = earlier.stream()
                .filter(background -> keys.isEmpty()
                        || keysOf(background).isEmpty()
                        || !Collections.disjoint(keys, keysOf(background)))
                .limit(EARLIER_EXAMPLES_TRIED);
        return Stream.concat(single, Stream.of(List.copyOf(allEarlier)))
                .filter(background -> !background.isEmpty() && background.size() <= MAX_BACKGROUND)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Where the page's replies do not decide, an example is meant to find something. */
    private static boolean isBetter(ExampleRun one, ExampleRun other) {
        return Comparator.<ExampleRun>comparingLong(each -> each.count(ExampleRun.Turn::isAsClaimed))
                        .thenComparingLong(each -> each.count(PageRunner::findsSomething))
                        .compare(one, other)
                > 0;
    }

    private static boolean findsSomething(ExampleRun.Turn turn) {
        Reply claim = turn.claim();
        return turn.ran() && !Claims.isNothing(turn.reply()) && (claim == null || !Claims.isNothing(claim));
    }

    /** The commands whose effect a later example may see. */
    private List<Example.Entry> lasting(Stream<ExampleRun.Turn> turns) {
        return turns.filter(turn -> turn.ran() && !(turn.reply() instanceof Reply.Err))
                .map(ExampleRun.Turn::entry)
                .filter(entry -> changesAnything(entry.command()))
                .map(Example.Entry::asBackground)
                .toList();
    }

    private boolean changesAnything(byte[][] command) {
        CommandSpec spec = Objects.requireNonNull(catalog.find(command));
        return spec.mayWrite()
                || spec.categories().contains("@transaction")
                || Set.of("select", "script|load", "client|setname").contains(spec.name());
    }

    private Set<String> keysOf(List<Example.Entry> entries) {
        return entries.stream()
                .filter(entry -> entry.flaw() == null)
                .flatMap(entry -> catalog.keys(entry.command()).stream())
                .map(Ascii::text)
                .collect(Collectors.toSet());
    }
}
