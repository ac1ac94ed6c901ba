package dev.understudy.spec.internal.generated.combinations;

import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.Parameter;
import dev.understudy.spec.internal.generated.combinations.Use.Part;
import dev.understudy.spec.internal.generated.combinations.Use.Word;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The uses of one command that its grammar allows, on well-filled keys. Each parameter at the top of the grammar has a
 * few forms, of which the first is the plainest, and a use takes one form of each.
 */
final class Uses {
    /** How much of a stream this trims is each server's own choice, so no use has it. */
    static final String ROUGHLY = "~";

    /** Enough for every mix of the options of ZADD, SET or ZRANGE. */
    private static final int MAX_MIXES = 80;

    /** How often a parameter that may repeat is given. Two comes first, since one is the special case. */
    private static final List<Integer> REPEATS = List.of(2, 1, 3);

    /** Two make no polygon. */
    private static final List<Integer> VERTICES = List.of(4, 3, 2);

    private static final Parameter ANY_KEY = new Parameter("key", "key", "", Set.of(), List.of());

    /** A keyword, or a parameter whose value is still to be chosen if it has no text. */
    private record Slot(@Nullable Parameter parameter, String text) {}

    private record Form(List<Slot> slots) {
        static final Form ABSENT = new Form(List.of());

        boolean startsWith(String keyword) {
            return !slots.isEmpty() && slots.get(0).text().startsWith(keyword);
        }

        Form then(Form next) {
            return new Form(Stream.concat(slots.stream(), next.slots.stream()).toList());
        }
    }

    private final CommandSyntax syntax;
    private final List<List<Form>> forms;
    private final List<Form> plainest;

    Uses(CommandSyntax syntax) {
        this.syntax = syntax;
        this.forms = syntax.parameters().stream().map(this::formsOf).toList();
        this.plainest = forms.stream().map(each -> each.get(0)).toList();
    }

    /** With no option. */
    Use plain() {
        return use(plainest);
    }

    /** The plain use, and those that differ from it in one parameter. Between them they have every keyword. */
    List<Use> singles() {
        return uses(Stream.concat(Stream.of(plainest), places().flatMap(place -> changes(plainest, place))));
    }

    /** With any form of each parameter. The plainest is the likeliest, since many options exclude others. */
    Use any(Random random) {
        return use(forms.stream()
                .map(each -> each.get(random.nextInt(3) == 0 ? 0 : random.nextInt(each.size())))
                .toList());
    }

    /** Every mix of forms, or the singles if those are too many. */
    List<Use> mixes() {
        return forms.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MAX_MIXES
                ? singles()
                : product(forms).stream().map(form -> use(List.of(form))).toList();
    }

    /** Every two options in both orders, also two that exclude each other and one given twice, and all at once. */
    List<Use> pairs() {
        Stream<List<Form>> different = places().flatMap(first -> places().filter(second -> second > first)
                .flatMap(second -> changes(plainest, first)
                        .flatMap(one -> changes(one, second))
                        .flatMap(both -> isOption(first) && isOption(second)
                                ? Stream.of(both, with(with(both, first, both.get(second)), second, both.get(first)))
                                : Stream.of(both))));
        Stream<List<Form>> same = places().filter(this::isOption)
                .flatMap(place -> product(Collections.nCopies(2, forms.get(place))).stream()
                        .map(twice -> with(plainest, place, twice)));
        List<Form> all = places().map(place ->
                        forms.get(place).get(isOption(place) && forms.get(place).size() > 1 ? 1 : 0))
                .toList();
        return uses(Stream.concat(Stream.concat(different, same), Stream.of(all)));
    }

    private Stream<Integer> places() {
        return IntStream.range(0, forms.size()).boxed();
    }

    private boolean isOption(int place) {
        return syntax.parameters().get(place).tokens().findAny().isPresent();
    }

    private Stream<List<Form>> changes(List<Form> chosen, int place) {
        return forms.get(place).stream().skip(1).map(form -> with(chosen, place, form));
    }

    private static List<Form> with(List<Form> chosen, int place, Form form) {
        List<Form> changed = new ArrayList<>(chosen);
        changed.set(place, form);
        return changed;
    }

    private List<Form> formsOf(Parameter parameter) {
        List<Form> bodies = switch (parameter.type()) {
            case "pure-token" -> List.of(Form.ABSENT);
            // A value is plainer than a keyword that leaves it to the server, as * does for an ID.
            case "oneof" ->
                parameter.children().stream()
                        .filter(child -> !child.token().equals(ROUGHLY))
                        .sorted(Comparator.comparing(child -> child.type().equals("pure-token")))
                        .flatMap(child -> formsOf(child).stream())
                        .toList();
            case "block" ->
                product(parameter.children().stream().map(this::formsOf).toList());
            default -> {
                List<String> each = Meaning.of(parameter, scopes(List.of())).each();
                yield (each.isEmpty() ? Stream.of("") : each.stream())
                        .map(text -> new Form(List.of(new Slot(parameter, text))))
                        .toList();
            }
        };
        // What repeats with its keyword is an option, and pairs() repeats those.
        if (parameter.flags().contains("multiple")
                && !parameter.flags().contains("multiple_token")
                && bodies.size() == 1) {
            List<Form> once = bodies;
            bodies = (parameter.name().equals("vertices") ? VERTICES : REPEATS)
                    .stream()
                            .flatMap(times -> product(Collections.nCopies(times, once)).stream())
                            .toList();
        }
        Form keyword = parameter.token().isEmpty() ? Form.ABSENT : new Form(List.of(new Slot(null, parameter.token())));
        Stream<Form> present = bodies.stream().map(keyword::then);
        boolean optional = parameter.isOptional() && !isCentre(parameter);
        return (optional ? Stream.concat(Stream.of(Form.ABSENT), present) : present).toList();
    }

    /** Valkey 9 calls the centre of a search optional. In fact a polygon must not have one, and every other shape must. */
    private static boolean isCentre(Parameter parameter) {
        return parameter.tokens().anyMatch("FROMLONLAT"::equals);
    }

    private static List<Form> product(List<List<Form>> parts) {
        List<Form> product = List.of(Form.ABSENT);
        for (List<Form> part : parts) {
            product = product.stream()
                    .flatMap(start -> part.stream().map(start::then))
                    .toList();
        }
        return product;
    }

    private List<Use> uses(Stream<List<Form>> choices) {
        return choices.map(this::use).toList();
    }

    /** Gives each parameter its usual value. */
    private Use use(List<Form> chosen) {
        boolean polygon = chosen.stream().anyMatch(form -> form.startsWith("BYPOLYGON"));
        List<Slot> slots = chosen.stream()
                .filter(form -> !(polygon && form.startsWith("FROM")))
                .flatMap(form -> form.slots().stream())
                .toList();
        List<String> scopes = scopes(slots);
        List<Word> words = new ArrayList<>();
        syntax.head().forEach(name -> words.add(new Word(name, Part.NAME, Meaning.NONE)));
        IdentityHashMap<Meaning, Integer> taken = new IdentityHashMap<>();
        for (int i = 0; i < slots.size(); i++) {
            Parameter parameter = slots.get(i).parameter();
            if (parameter == null) {
                words.add(new Word(slots.get(i).text(), Part.KEYWORD, Meaning.NONE));
                continue;
            }
            Meaning meaning = Meaning.of(parameter, scopes);
            String text = slots.get(i).text();
            if (parameter.name().matches("num(keys|fields|ids|-vertices)")) {
                text = String.valueOf(i + 1 < slots.size() ? Collections.frequency(slots, slots.get(i + 1)) : 0);
            } else if (text.isEmpty()) {
                text = meaning.usual()
                        .get((taken.merge(meaning, 1, Integer::sum) - 1)
                                % meaning.usual().size());
            }
            words.add(new Word(text, parameter.type().equals("key") ? Part.KEY : Part.VALUE, meaning));
        }
        if (words.stream().noneMatch(Word::isKey)) {
            Meaning meaning = Meaning.of(ANY_KEY, scopes);
            meaning.usual().forEach(key -> words.add(new Word(key, Part.BYSTANDER, meaning)));
        }
        return new Use(words);
    }

    /** The keywords, the command and its family, each as meanings.txt writes it. */
    private List<String> scopes(List<Slot> slots) {
        Stream<String> keywords = slots.stream()
                .filter(slot -> slot.parameter() == null)
                .map(slot -> slot.text().toUpperCase(Locale.ROOT));
        return Stream.concat(keywords, Stream.of(syntax.name().replace(' ', '|'), "[" + syntax.family() + "]"))
                .toList();
    }
}
