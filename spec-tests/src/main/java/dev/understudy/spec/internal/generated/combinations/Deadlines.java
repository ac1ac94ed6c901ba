package dev.understudy.spec.internal.generated.combinations;

import static dev.understudy.spec.internal.generated.combinations.Combinations.all;
import static dev.understudy.spec.internal.generated.combinations.Subject.admitted;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Route;
import dev.understudy.spec.internal.fuzz.generate.Nondeterminism;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs a command on keys that have a deadline, which it keeps, moves or clears, and on keys that have just expired. */
final class Deadlines {
    /** So many uses share one wait for their keys to expire. */
    private static final int EXPIRIES_TOGETHER = 16;

    /** A use, and some of its keys. */
    private record Choice(Use use, List<Word> keys) {}

    private Deadlines() {}

    static Stream<Scenario> scenarios(Subject subject) {
        List<Use> singles = subject.uses().singles();
        List<Use> ofEachType =
                singles.stream().flatMap(use -> use.varyKeys(Meaning::far)).toList();
        boolean takesAnyType = subject.traits().family() == Family.GENERIC;
        List<Use> typical = admitted(all(singles.stream(), takesAnyType ? ofEachType.stream() : Stream.of()));
        Stream<Use> writes = subject.readOnly()
                ? Stream.of()
                : all(
                        subject.uses().mixes().stream(),
                        Surroundings.outcomes(subject),
                        subject.uses().plain().varyKeys(Meaning::far));
        Stream<Scenario> distant = all(
                        typical.stream().flatMap(Deadlines::someKeys),
                        admitted(writes).stream().map(use -> new Choice(use, use.keys())))
                .map(choice -> new Stage()
                        .fill(choice.use())
                        .giveDeadlines(choice.use(), choice.keys())
                        .run(choice.use())
                        .readBack(choice.use())
                        .scenario());
        // DBSIZE counts an expired key until something comes across it, which happens at no fixed time.
        return subject.traits().route() == Route.SUM
                ? distant
                : all(
                        distant,
                        expired(admitted(
                                all(typical.stream(), subject.uses().plain().varyKeys(Meaning::far)))));
    }

    /** Each key alone, and all of them. */
    private static Stream<Choice> someKeys(Use use) {
        return all(use.keys().stream().map(List::of), Stream.of(use.keys()))
                .distinct()
                .map(keys -> new Choice(use, keys));
    }

    private static Stream<Scenario> expired(List<Use> uses) {
        // Nothing is compared after a command that leaves its key to chance, so those get a scenario each.
        boolean byChance = uses.stream().anyMatch(use -> Nondeterminism.splitKey(use.command()) != null);
        return Subject.groups(uses.stream().flatMap(Deadlines::someKeys).toList(), byChance ? 1 : EXPIRIES_TOGETHER)
                .map(group -> {
                    Stage stage = new Stage();
                    List<Use> copies = new ArrayList<>();
                    List<Word> expiring = new ArrayList<>();
                    for (Choice choice : group) {
                        String mark = "" + Sample.COPY + (copies.size() + 1);
                        copies.add(choice.use().withEachKey(key -> key + mark));
                        choice.keys().forEach(key -> expiring.add(key.with(key.text() + mark)));
                    }
                    copies.forEach(stage::fill);
                    stage.expire(expiring);
                    copies.forEach(use -> stage.runAtOnce(use).readBack(use));
                    return stage.scenario();
                });
    }
}
