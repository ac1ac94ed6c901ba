package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The same few cases for every command that works on data. */
public final class Combinations {

    /**
     * One case of each command.
     *
     * @param name follows the command's
     * @param others the other commands that it is about
     */
    private record Aspect(String name, boolean inEachProtocol, List<String> others, Quirk quirk, Body body) {
        Aspect(String name, boolean inEachProtocol, List<String> others, Body body) {
            this(name, inEachProtocol, others, Quirk.NONE, body);
        }
    }

    private interface Body {
        void run(Subject subject) throws IOException;
    }

    private static final List<Aspect> ASPECTS = List.of(
            new Aspect("on keys that are missing, the same or of each type", true, List.of(), judged(Inputs::keys)),
            new Aspect("with its options alone and together", true, List.of(), judged(Inputs::options)),
            new Aspect("with small values and pairs of them", true, List.of(), judged(Inputs::bounds)),
            new Aspect("with extreme, malformed and miscounted arguments", false, List.of(), judged(Inputs::limits)),
            new Aspect(
                    "with odd spellings, or two faults at once",
                    false,
                    List.of(),
                    Quirk.REPLY,
                    judged(Inputs::accidents)),
            new Aspect(
                    "with random arguments on random data",
                    false,
                    List.of(),
                    Quirk.ERROR,
                    judged(RandomData::scenarios)),
            new Aspect(
                    "on keys that have a deadline or have just expired",
                    false,
                    List.of(),
                    judged(Deadlines::scenarios)),
            new Aspect("after and before other writes", false, List.of(), judged(Surroundings::otherWrites)),
            new Aspect("in another database", false, List.of(), judged(Surroundings::otherDatabase)),
            new Aspect(
                    "in a transaction and under WATCH",
                    true,
                    List.of("multi", "exec", "watch"),
                    judged(Surroundings::transactions)),
            new Aspect("called by a script", true, List.of("eval"), judged(Scripted::scripts)),
            new Aspect("and its keyspace notifications", false, List.of(), Notifications::check));

    private Combinations() {}

    public static List<GeneratedCase> cases() {
        return Traits.all().stream()
                .filter(Combinations::worksOnData)
                .flatMap(traits -> ASPECTS.stream().map(aspect -> caseOf(traits, aspect)))
                .toList();
    }

    /** The cases that each go through all the commands of a family. */
    public static List<GeneratedCase> familyCases() {
        return Stream.of(Family.values())
                .filter(Family::worksOnData)
                .flatMap(family -> FamilyCases.of(
                        family,
                        Traits.all().stream()
                                .filter(traits -> traits.family() == family && worksOnData(traits))
                                .toList()))
                .toList();
    }

    @SafeVarargs
    @SuppressWarnings("varargs") // The array is only read.
    static <T> Stream<T> all(Stream<T>... parts) {
        return Stream.of(parts).reduce(Stream::concat).orElseThrow();
    }

    private static boolean worksOnData(Traits traits) {
        return (traits.family().worksOnData()
                        || Stream.of(Trait.LISTS_KEYS, Trait.FLUSHES, Trait.SWAPS_DATABASES)
                                .anyMatch(traits::has))
                && traits.hazard() == null
                && traits.session() != SessionRole.WAIT
                && traits.subcommands().values().findAny().isEmpty()
                && !traits.name().endsWith("|help");
    }

    private static GeneratedCase caseOf(Traits traits, Aspect aspect) {
        String name = traits.name().replace('|', ' ');
        String command = name.split(" ", 2)[0];
        String family = traits.family().label();
        return new GeneratedCase(
                GeneratedCase.FOLDER + "combinations/" + family + "/" + command,
                name.toUpperCase(Locale.ROOT) + " " + aspect.name(),
                all(Stream.of(command), aspect.others().stream()).collect(Collectors.toSet()),
                aspect.inEachProtocol(),
                // What RESTORE takes is Redis's own format.
                traits.expiry() == ExpiryArgument.RESTORE ? Quirk.REPLY : aspect.quirk(),
                trial -> aspect.body().run(Subject.of(traits, trial)));
    }

    private static Body judged(Function<Subject, Stream<Scenario>> scenarios) {
        return subject ->
                ScenarioRunner.run(subject.trial(), scenarios.apply(subject).toList());
    }
}
