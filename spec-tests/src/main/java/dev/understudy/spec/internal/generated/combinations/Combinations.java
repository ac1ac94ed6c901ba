package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.Grammar;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The same few cases for every command that works on data. */
public final class Combinations {
    private static final Set<Family> DATA = EnumSet.range(Family.BITMAP, Family.GENERIC);

    /**
     * One case of each command.
     *
     * @param name follows the command's
     * @param others the other commands that it is about
     */
    private record Aspect(
            String name, boolean inEachProtocol, List<String> others, Function<Subject, Stream<Scenario>> scenarios) {}

    private static final List<Aspect> ASPECTS = List.of(
            new Aspect("on keys that are missing, the same or of each type", true, List.of(), Inputs::keys),
            new Aspect("with its options alone and together", true, List.of(), Inputs::options),
            new Aspect("with small values and pairs of them", true, List.of(), Inputs::bounds),
            new Aspect("with extreme, malformed and miscounted arguments", false, List.of(), Inputs::limits),
            new Aspect("on keys that have a deadline or have just expired", false, List.of(), Surroundings::deadlines),
            new Aspect(
                    "in a transaction, under WATCH and in another database",
                    true,
                    List.of("multi", "exec", "watch"),
                    Surroundings::transactions),
            new Aspect("called by a script", true, List.of("eval"), Scripted::scripts));

    private Combinations() {}

    public static List<GeneratedCase> cases() {
        return Traits.all().stream()
                .filter(Combinations::worksOnData)
                .flatMap(traits -> ASPECTS.stream().map(aspect -> caseOf(traits, aspect)))
                .toList();
    }

    @SafeVarargs
    @SuppressWarnings("varargs") // The array is only read.
    static <T> Stream<T> all(Stream<T>... parts) {
        return Stream.of(parts).reduce(Stream::concat).orElseThrow();
    }

    private static boolean worksOnData(Traits traits) {
        return (DATA.contains(traits.family())
                        || Stream.of(Trait.LISTS_KEYS, Trait.FLUSHES, Trait.SWAPS_DATABASES).anyMatch(traits::has))
                && traits.hazard() == null
                && traits.session() != SessionRole.WAIT
                && traits.subcommands().values().findAny().isEmpty()
                && !traits.name().endsWith("|help");
    }

    private static GeneratedCase caseOf(Traits traits, Aspect aspect) {
        String name = traits.name().replace('|', ' ');
        String command = name.split(" ", 2)[0];
        String family = traits.family().name().toLowerCase(Locale.ROOT).replace('_', '-');
        return new GeneratedCase(
                GeneratedCase.FOLDER + "combinations/" + family + "/" + command,
                name.toUpperCase(Locale.ROOT) + " " + aspect.name(),
                all(Stream.of(command), aspect.others().stream()).collect(Collectors.toSet()),
                aspect.inEachProtocol(),
                trial -> ScenarioRunner.run(trial, aspect.scenarios().apply(subject(trial, traits, name))::iterator));
    }

    private static Subject subject(Trial trial, Traits traits, String name) throws IOException {
        CommandCatalog catalog = trial.catalog();
        Grammar grammar;
        try {
            grammar = trial.fromReference(Grammar.class, reference -> Grammar.read(reference, catalog));
        } catch (CannotRunException e) {
            throw trial.skip("needs a reference that describes its commands, as Redis 7.0 and later do");
        }
        CommandSyntax syntax = grammar.select(List.of(), List.of()).stream()
                .filter(each -> each.name().equals(name))
                .findAny()
                .orElseThrow(() -> trial.skip("the reference lacks the command"));
        CommandSpec spec = catalog.find(syntax.bare());
        return new Subject(traits, new Uses(syntax), spec != null && spec.isReadOnly());
    }
}
