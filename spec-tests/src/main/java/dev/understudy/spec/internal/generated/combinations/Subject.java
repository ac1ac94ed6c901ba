package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.Grammar;
import dev.understudy.spec.internal.fuzz.generate.KeyPool;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The command that a case is about, in one trial. */
record Subject(Traits traits, Uses uses, boolean readOnly, Trial trial) {
    /** Of a large product of choices, a case tries so many. Most commands have fewer. */
    private static final int SAMPLE = 200;

    /** What is open in RESP3 is only the shape of a reply, for which a few will do. */
    private static final int SAMPLE_IN_RESP3 = 24;

    /** So many reads share one filling of their keys. With more, a failure's history would no longer show it. */
    private static final int READS_TOGETHER = 16;

    /** The samples whose members have more than one score. */
    private static final Set<String> RANKED = Set.of("zset", "zset2", "zset3", "infinite-zset");

    /** Looks the command up in the reference's grammar, and skips the case if it is not there. */
    static Subject of(Traits traits, Trial trial) throws IOException {
        CommandCatalog catalog = trial.catalog();
        Grammar grammar;
        try {
            grammar = trial.fromReference(Grammar.class, reference -> Grammar.read(reference, catalog));
        } catch (CannotRunException e) {
            throw trial.skip("needs a reference that describes its commands, as Redis 7.0 and later do");
        }
        String name = traits.name().replace('|', ' ');
        CommandSyntax syntax = grammar.select(List.of(), List.of()).stream()
                .filter(each -> each.name().equals(name))
                .findAny()
                .orElseThrow(() -> trial.skip("the reference lacks the command"));
        CommandSpec spec = catalog.find(syntax.bare());
        return new Subject(traits, new Uses(syntax), spec != null && spec.isReadOnly(), trial);
    }

    /** All of them, or if they are too many, a sample that the run's seed decides. */
    Stream<Use> some(Stream<Use> candidates) {
        List<Use> all = new ArrayList<>(candidates.toList());
        // Reads share their keys, so more of them fit in the same time.
        int size = (trial.followsResp2() ? SAMPLE_IN_RESP3 : SAMPLE) * (readOnly ? 4 : 1);
        if (all.size() > size) {
            Collections.shuffle(all, trial.random());
        }
        return all.stream().limit(size);
    }

    /** Those of the uses that are harmless and have one right outcome, each once. */
    static List<Use> admitted(Stream<Use> candidates) {
        Set<List<String>> seen = new HashSet<>();
        return candidates
                .filter(use -> seen.add(use.words().stream().map(Word::text).toList()))
                .filter(Subject::isAdmitted)
                .toList();
    }

    private static boolean isAdmitted(Use use) {
        byte[][] command = use.command();
        // The fuzzer knows by a key's name whether a range by name has one right answer.
        return Limits.isHarmless(command)
                && (Limits.isRepeatable(command)
                        || Limits.isRepeatable(use.withEachKey(key -> RANKED.contains(key) ? key : KeyPool.LEX.get(0))
                                .command()));
    }

    /** Runs each use on freshly filled keys, and reads them back. */
    Stream<Scenario> each(Stream<Use> candidates) {
        List<Use> admitted = admitted(candidates);
        if (!readOnly) {
            return admitted.stream()
                    .map(use -> new Stage().fill(use).run(use).readBack(use).scenario());
        }
        Map<Set<String>, List<Use>> byKeys = new LinkedHashMap<>();
        admitted.forEach(use -> byKeys.computeIfAbsent(Stage.samplesIn(use), keys -> new ArrayList<>())
                .add(use));
        return byKeys.values().stream()
                .flatMap(alike -> groups(alike, READS_TOGETHER))
                .map(group -> {
                    Stage stage = new Stage().fill(group.get(0));
                    group.forEach(stage::run);
                    return stage.readBack(group.get(0)).scenario();
                });
    }

    static <T> Stream<List<T>> groups(List<T> all, int size) {
        return IntStream.iterate(0, from -> from < all.size(), from -> from + size)
                .mapToObj(from -> all.subList(from, Math.min(from + size, all.size())));
    }
}
