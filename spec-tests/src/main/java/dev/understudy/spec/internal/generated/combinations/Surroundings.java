package dev.understudy.spec.internal.generated.combinations;

import static dev.understudy.spec.internal.generated.combinations.Combinations.all;
import static dev.understudy.spec.internal.generated.combinations.Subject.admitted;

import dev.understudy.spec.internal.generated.combinations.Use.Part;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.List;
import java.util.stream.Stream;

/** Varies what is around a command: other writes, a transaction, a watch, the database. */
final class Surroundings {
    private Surroundings() {}

    /**
     * Shows what a server keeps beside a key's content: a length or an end of a list that a write left wrong, members
     * that outlive their key, or a value that two keys share.
     */
    static Stream<Scenario> otherWrites(Subject subject) {
        Use plain = subject.uses().plain();
        Use source = plain.withEachKey(key -> key + Sample.COPY + "source");
        Stream<Stage> after = Stream.of(
                transferred("COPY %s _", source, plain),
                transferred("RENAME %s _", source, plain),
                new Stage().fill(plain).sendForEach("DEL _", plain),
                new Stage().fill(plain).sendForEach("DEL _", plain).change(plain));
        Stream<Scenario> before = admitted(subject.readOnly() ? Stream.of(plain) : outcomes(subject)).stream()
                .map(use -> new Stage()
                        .fill(use)
                        .giveDeadlines(use, use.keys())
                        .run(use)
                        .change(use)
                        .readBack(use)
                        .scenario());
        // A read that is sent again must not answer from before the change.
        Stage again = new Stage().fill(plain).run(plain).change(plain);
        return all(
                all(after, Stream.of(again))
                        .map(stage -> stage.runAtOnce(plain)
                                .readBack(plain)
                                .readBack(source)
                                .scenario()),
                before);
    }

    private static Stage transferred(String line, Use from, Use to) {
        Stage stage = new Stage().fill(from);
        for (int i = 0; i < from.keys().size(); i++) {
            stage.send(line.formatted(from.keys().get(i).text()), to.keys().get(i));
        }
        return stage;
    }

    static Stream<Scenario> transactions(Subject subject) {
        Use plain = subject.uses().plain();
        Stream<Scenario> queued = admitted(typical(subject)).stream()
                .map(use -> new Stage()
                        .fill(use)
                        .send("MULTI")
                        .queue(use)
                        .queue(use)
                        .send("EXEC")
                        .readBack(use)
                        .scenario());
        // What a transaction has written so far must show to its later commands.
        Stream<Scenario> whole = admitted(subject.uses().singles().stream()).stream()
                .map(use -> new Stage()
                        .send("MULTI")
                        .fill(use)
                        .queue(use)
                        .readBack(use)
                        .send("EXEC")
                        .scenario());
        Use bare = plain.edited(plain.places(Part.NAME).size(), plain.command().length, List.of());
        Stream<Stage> dropped = Stream.of(
                new Stage().fill(plain).send("MULTI").queue(plain).send("DISCARD"),
                new Stage().fill(plain).send("MULTI").queue(plain).queue(bare).send("EXEC"));
        return all(queued, whole, dropped.map(stage -> stage.readBack(plain).scenario()), watched(subject));
    }

    /** Each single use as it is, with its keys missing, and with a key of the wrong type. */
    static Stream<Use> typical(Subject subject) {
        return all(
                subject.uses().singles().stream()
                        .flatMap(use -> Stream.of(use, use.withEachKey(key -> Inputs.MISSING))),
                subject.uses().plain().varyKeys(key -> key.far().subList(0, 2)));
    }

    /** The uses that tell apart when a command counts as a change to a key. */
    static Stream<Use> effects(Subject subject) {
        return subject.readOnly() ? typical(subject) : all(typical(subject), outcomes(subject));
    }

    /** Uses that between them change much, change nothing and empty a key. */
    static Stream<Use> outcomes(Subject subject) {
        List<Use> singles = subject.uses().singles();
        return all(
                singles.stream().flatMap(Inputs::missingOrSame),
                subject.uses().plain().varyKeys(Meaning::near),
                subject.uses().plain().varyValues(Meaning::near),
                subject.some(singles.stream().flatMap(use -> use.varyValues(Meaning::near))));
    }

    /** The transaction runs only if the command has left the watched key alone. */
    private static Stream<Scenario> watched(Subject subject) {
        return admitted(subject.some(effects(subject))).stream()
                .flatMap(use -> use.keys().stream()
                        .distinct()
                        .map(key -> new Stage()
                                .fill(use)
                                .send("WATCH _", key)
                                .run(use)
                                .send("MULTI")
                                .send("EXISTS _", key)
                                .send("EXEC")
                                .scenario()));
    }

    /** In one database while another has keys of the same names, which it must neither see nor touch. */
    static Stream<Scenario> otherDatabase(Subject subject) {
        return admitted(subject.uses().singles().stream()).stream()
                .flatMap(use -> Stream.of(
                                new Stage().fill(use).send("SELECT 2").runAtOnce(use),
                                new Stage().send("SELECT 2").fill(use).run(use),
                                new Stage()
                                        .send("SELECT 1")
                                        .fill(use)
                                        .send("SELECT 2")
                                        .fill(use)
                                        .run(use))
                        .map(stage -> stage.readBack(use)
                                .send("SELECT 0")
                                .readBack(use)
                                .scenario()));
    }
}
