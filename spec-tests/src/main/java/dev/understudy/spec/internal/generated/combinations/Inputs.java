package dev.understudy.spec.internal.generated.combinations;

import static dev.understudy.spec.internal.generated.combinations.Combinations.all;

import dev.understudy.spec.internal.generated.combinations.Use.Part;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Varies what a command is given: its keys, its options and its values. */
final class Inputs {
    static final String MISSING = "missing";

    private static final String BINARY = "\u00ff\r\n\0 x";
    private static final List<String> JUNK = List.of("", "junk", BINARY);

    private static final Word EXACTLY = new Word("=", Part.KEYWORD, Meaning.NONE);

    /** A value is varied in so many of the uses that have it. The rest would mostly repeat those. */
    private static final int USES_PER_VALUE = 3;

    private Inputs() {}

    static Stream<Scenario> keys(Subject subject) {
        List<Use> singles = subject.uses().singles();
        Use plain = subject.uses().plain();
        List<Integer> keys = plain.places(Part.KEY);
        return subject.each(all(
                plain.varyKeys(Meaning::near),
                singles.stream().flatMap(Inputs::missingOrSame),
                singles.stream().map(use -> use.withEachKey(key -> key + Sample.COPY + BINARY)),
                subject.some(
                        singles.stream().flatMap(use -> all(use.varyKeys(Meaning::near), use.varyKeys(Meaning::far)))),
                subject.some(all(
                        subject.uses().mixes().stream()
                                .flatMap(use -> all(missingOrSame(use), use.varyKeys(Meaning::near))),
                        plain.grids(keys, Integer.MAX_VALUE, Inputs::missingOrOfEachType)))));
    }

    static Stream<Scenario> options(Subject subject) {
        Uses uses = subject.uses();
        Stream<Use> mixed = all(uses.mixes().stream(), uses.pairs().stream())
                .flatMap(use -> Stream.of(use, use.withEachKey(key -> MISSING)));
        Stream<Use> lowerCase = uses.singles().stream()
                .map(use -> use.map(word ->
                        word.part() == Part.VALUE && word.meaning().each().isEmpty()
                                ? word
                                : word.with(word.text().toLowerCase(Locale.ROOT))));
        Stream<Scenario> twice = Subject.admitted(uses.mixes().stream()).stream()
                .map(use -> new Stage()
                        .fill(use)
                        .run(use)
                        .runAtOnce(use)
                        .readBack(use)
                        .scenario());
        return all(subject.each(all(subject.uses().mixes().stream(), lowerCase, subject.some(mixed))), twice);
    }

    static Stream<Scenario> bounds(Subject subject) {
        List<Use> mixes = subject.uses().mixes();
        List<Use> singles = subject.uses().singles();
        return subject.each(all(
                mixes.stream(),
                subject.uses().plain().varyValues(Meaning::near),
                subject.some(mixes.stream().flatMap(use -> use.varyValues(Meaning::near))),
                subject.some(mixes.stream()
                        .flatMap(use -> runsOfValues(use).flatMap(run -> use.grids(run, 2, Meaning::near)))),
                subject.some(singles.stream()
                        .flatMap(use -> use.varyKeys(Meaning::near))
                        .flatMap(use -> use.varyValues(Meaning::near)))));
    }

    static Stream<Scenario> limits(Subject subject) {
        List<Use> singles = subject.uses().singles();
        Stream<Use> far = eachWord(
                singles, (use, place) -> use.words().get(place).isKey() ? Stream.of() : use.vary(place, Meaning::far));
        Stream<Use> junk = eachWord(
                singles,
                (use, place) -> use.vary(
                        place,
                        meaning -> JUNK.stream()
                                .filter(value -> !meaning.odd().contains(value))
                                .toList()));
        return subject.each(all(far, junk, singles.stream().flatMap(Inputs::miscounted)));
    }

    /**
     * What no page promises: how odd spellings are read, whether a bad argument or its key is looked at first, and how
     * much a rough trim leaves.
     */
    static Stream<Scenario> accidents(Subject subject) {
        List<Use> singles = subject.uses().singles();
        Stream<Use> odd = eachWord(singles, (use, place) -> use.vary(place, Meaning::odd));
        Stream<Use> twoFaults = eachWord(
                singles,
                (use, place) -> Stream.of(MISSING, "string", "list")
                        .flatMap(name -> use.withEachKey(key -> name).vary(place, meaning -> List.of("junk", "-1"))));
        Stream<Use> roughly = singles.stream()
                .filter(use -> use.words().contains(EXACTLY))
                .map(use -> use.map(word -> word.equals(EXACTLY) ? word.with(Uses.ROUGHLY) : word));
        return subject.each(all(odd, twoFaults, roughly));
    }

    /** With each key missing, with all of them, and with each key in the place of each other. */
    static Stream<Use> missingOrSame(Use use) {
        List<String> names =
                all(Stream.of(MISSING), use.keys().stream().map(Word::text)).toList();
        return all(Stream.of(use, use.withEachKey(key -> MISSING)), use.varyKeys(meaning -> names));
    }

    private static List<String> missingOrOfEachType(Meaning key) {
        return all(key.near().stream().limit(2), key.far().stream()).toList();
    }

    /** The places of the values between one keyword and the next, such as a start and a stop. */
    private static Stream<List<Integer>> runsOfValues(Use use) {
        List<Integer> values = use.places(Part.VALUE);
        return values.stream()
                .filter(first -> !values.contains(first - 1))
                .map(first -> Stream.iterate(first, values::contains, place -> place + 1)
                        .limit(3)
                        .toList());
    }

    private static Stream<Use> eachWord(List<Use> uses, BiFunction<Use, Integer, Stream<Use>> variants) {
        Map<Word, Integer> seen = new HashMap<>();
        return uses.stream()
                .flatMap(use -> use.places(Part.KEYWORD, Part.VALUE, Part.KEY).stream()
                        .filter(place -> seen.merge(use.words().get(place), 1, Integer::sum) <= USES_PER_VALUE)
                        .flatMap(place -> variants.apply(use, place)));
    }

    /** Cut short at each word, without each word, and with one more. */
    private static Stream<Use> miscounted(Use use) {
        int length = use.command().length;
        Stream<Use> fewer = IntStream.range(use.places(Part.NAME).size(), length)
                .boxed()
                .flatMap(place ->
                        Stream.of(use.edited(place, length, List.of()), use.edited(place, place + 1, List.of())));
        Stream<Use> more = Stream.of("junk", "1")
                .map(extra -> use.edited(length, length, List.of(new Word(extra, Part.VALUE, Meaning.NONE))));
        return all(fewer, more);
    }
}
