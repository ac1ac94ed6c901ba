package dev.understudy.spec.internal.generated.combinations;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fuzz.generate.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A row of meanings.txt, which says what each list is for: the values of some parameters, one char a byte. */
record Meaning(List<String> usual, List<String> each, List<String> near, List<String> far, List<String> odd) {
    /** That of a keyword. */
    static final Meaning NONE = new Meaning(List.of(), List.of(), List.of(), List.of(), List.of());

    private static final String ODD = "~";
    private static final Map<String, Meaning> TABLE = readTable();

    /** The scopes go from the narrowest to the widest. All keys are alike, whatever the grammar calls them. */
    static Meaning of(Parameter parameter, List<String> scopes) {
        String name = parameter.type().equals("key") ? "key" : parameter.name();
        return Stream.concat(
                        scopes.stream().map(scope -> scope + "/" + name), Stream.of(name, parameter.type(), "string"))
                .map(TABLE::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
    }

    private static Map<String, Meaning> readTable() {
        Map<String, Meaning> table = new HashMap<>();
        Map<String, List<String>> lists = new HashMap<>();
        // A row's lines end where the next one is not indented.
        for (String row : new String(Resources.read(Meaning.class, "meanings.txt"), UTF_8).split("\\R(?! )", -1)) {
            if (row.startsWith("@")) {
                define(row, lists, lists);
            } else if (!row.isEmpty() && !row.startsWith("#")) {
                Map<String, List<String>> columns = new HashMap<>();
                row.lines().skip(1).forEach(line -> define(line, lists, columns));
                List<String> far = columns.getOrDefault("far", List.of());
                Meaning meaning = new Meaning(
                        columns.getOrDefault("usual", List.of()),
                        columns.getOrDefault("each", List.of()),
                        columns.getOrDefault("near", List.of()),
                        far.stream().filter(value -> !value.startsWith(ODD)).toList(),
                        far.stream()
                                .filter(value -> value.startsWith(ODD))
                                .map(value -> value.substring(1))
                                .toList());
                for (String parameter : row.lines().findFirst().orElseThrow().split(" ", -1)) {
                    table.put(parameter, meaning);
                }
            }
        }
        return table;
    }

    /** Files the words of a line under its first, with each named list spelled out. */
    private static void define(String line, Map<String, List<String>> lists, Map<String, List<String>> into) {
        byte[][] words = CliQuoting.split(line);
        List<String> values = new ArrayList<>();
        for (int i = 1; i < words.length; i++) {
            String word = Ascii.text(words[i]);
            values.addAll(word.startsWith("@") ? Objects.requireNonNull(lists.get(word), word) : List.of(word));
        }
        into.put(Ascii.text(words[0]), List.copyOf(values));
    }
}
