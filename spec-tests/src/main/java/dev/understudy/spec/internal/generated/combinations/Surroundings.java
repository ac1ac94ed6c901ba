package dev.understudy.spec.internal.generated.combinations;

import static dev.understudy.spec.internal.generated.combinations.Combinations.all;
import static dev.understudy.spec.internal.generated.combinations.Subject.admitted;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Route;
import dev.understudy.spec.internal.generated.combinations.Use.Part;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Varies what is around a command: the deadlines of its keys, a transaction, a watch, the database. */
final class Surroundings {
    /** So many uses share one wait for their keys to expire. */
    private static final int EXPIRIES_TOGETHER = 4;

    /** A use, and some of its keys. */
    private record Choice(Use use, List<Word> keys) {}

    private Surroundings() {}

    static Stream<Scenario> deadlines(Subject subject) {
        List<Use> singles = subject.uses().singles();
        Stream<Use> ofEachType = subject.traits().family() == Family.GENERIC
                ? singles.stream().flatMap(use -> use.varyKeys(Meaning::far))
                : Stream.of();
        List<Use> typical = admitted(all(singles.stream(), ofEachType));
        Stream<Use> writes = subject.readOnly()
                ? Stream.of()
                : all(subject.uses().mixes().stream(), outcomes(subject), singles.stream().flatMap(use -> use.varyKeys(Meaning::far)));
        Stream<Scenario> distant = all(
                        typical.stream().flatMap(Surroundings::someKeys),
                        admitted(writes).stream().map(use -> new Choice(use, use.keys())))
                .map(choice -> new Stage()
                        .fill(choice.use())
                        .giveDeadlines(choice.keys())
                        .run(choice.use())
                        .readBack(choice.use())
                        .scenario());
        // DBSIZE counts an expired key until something comes across it, which happens at no fixed time.
        return subject.traits().route() == Route.SUM ? distant : all(distant, expired(typical));
    }

    static Stream<Scenario> transactions(Subject subject) {
        Use plain = subject.uses().plain();
        Stream<Scenario> queued = admitted(typical(subject)).stream()
                .map(use -> new Stage().fill(use).send("MULTI").queue(use).queue(use).send("EXEC").readBack(use).scenario());
        // What a transaction has written so far must show to its later commands.
        Stream<Scenario> whole = admitted(subject.uses().singles().stream()).stream()
                .map(use -> new Stage().send("MULTI").fill(use).queue(use).readBack(use).send("EXEC").scenario());
        Use bare = plain.edited(plain.places(Part.NAME).size(), plain.command().length, List.of());
        Stream<Stage> dropped = Stream.of(
                new Stage().fill(plain).send("MULTI").queue(plain).send("DISCARD"),
                new Stage().fill(plain).send("MULTI").queue(plain).queue(bare).send("EXEC"));
        return all(queued, whole, dropped.map(stage -> stage.readBack(plain).scenario()), watched(subject), elsewhere(subject));
    }

    /** Each single use as it is, with its keys missing, and with a key of the wrong type. */
    static Stream<Use> typical(Subject subject) {
        return all(
                subject.uses().singles().stream().flatMap(use -> Stream.of(use, use.withEachKey(key -> Inputs.MISSING))),
                subject.uses().plain().varyKeys(key -> key.far().subList(0, 2)));
    }

    /** Uses that between them change much, change nothing and empty a key. */
    private static Stream<Use> outcomes(Subject subject) {
        List<Use> singles = subject.uses().singles();
        return all(
                singles.stream().flatMap(Inputs::missingOrSame),
                subject.uses().plain().varyKeys(Meaning::near),
                singles.stream().flatMap(use -> use.varyValues(Meaning::near)));
    }

    /** Each key alone, and all of them. */
    private static Stream<Choice> someKeys(Use use) {
        return all(use.keys().stream().map(List::of), Stream.of(use.keys()))
                .distinct()
                .map(keys -> new Choice(use, keys));
    }

    private static Stream<Scenario> expired(List<Use> uses) {
        return Subject.groups(uses.stream().flatMap(Surroundings::someKeys).toList(), EXPIRIES_TOGETHER)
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

    /** The transaction runs only if the command has left the watched key alone. */
    private static Stream<Scenario> watched(Subject subject) {
        return admitted(subject.readOnly() ? typical(subject) : all(typical(subject), outcomes(subject))).stream()
                .flatMap(use -> use.keys().stream().distinct().map(key -> new Stage()
                        .fill(use)
                        .send("WATCH _", key)
                        .run(use)
                        .send("MULTI")
                        .send("TYPE _", key)
                        .send("EXEC")
                        .scenario()));
    }

    /** In one database while another has keys of the same names, which it must neither see nor touch. */
    private static Stream<Scenario> elsewhere(Subject subject) {
        return admitted(subject.uses().singles().stream()).stream().flatMap(use -> Stream.of(
                        new Stage().fill(use).send("SELECT 2").runAtOnce(use),
                        new Stage().send("SELECT 2").fill(use).run(use),
                        new Stage().send("SELECT 1").fill(use).send("SELECT 2").fill(use).run(use))
                .map(stage -> stage.readBack(use).send("SELECT 0").readBack(use).scenario()));
    }
}
