package dev.understudy.spec.internal.generated.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A text file of cases with variables in them.
 *
 * <pre>{@code
 * pop = LPOP k
 *     | RPOP k
 * fill = RPUSH @ x
 *
 * [list] <pop> takes what is there
 *     A: <fill k>; <pop>
 * }</pre>
 *
 * A variable holds until it is set again. One in a heading makes a case of each value, and any other makes variants
 * within the case. A word after its name takes the place of {@code @} in its value.
 */
public final class Table {
    private static final Pattern HEADING = Pattern.compile("\\[\\S+] .+");
    private static final Pattern DEFINITION = Pattern.compile("([a-z-]+) = (.+)");
    private static final Pattern USE = Pattern.compile("<([a-z-]+)(?: (\\w+))?>");

    private final Map<String, List<String>> variables = new HashMap<>();
    private final List<Entry> entries = new ArrayList<>();

    private Table() {}

    /** The cases of these files, which are read as one. */
    public static List<Entry> read(Class<?> beside, String... files) {
        return parse(Stream.of(files)
                .map(file -> new String(Resources.read(beside, file), UTF_8))
                .collect(Collectors.joining("\n")));
    }

    public static List<Entry> parse(String text) {
        Table table = new Table();
        text.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .collect(Collectors.joining("\n"))
                .transform(kept -> Pattern.compile("\n(?! )").splitAsStream(kept))
                .forEach(table::add);
        return table.entries;
    }

    /** A paragraph is a line with the indented lines after it. */
    private void add(String paragraph) {
        List<String> lines = paragraph.lines().map(String::strip).toList();
        List<String> rest = lines.subList(1, lines.size());
        Matcher definition = DEFINITION.matcher(lines.get(0));
        if (definition.matches() && rest.stream().allMatch(line -> line.startsWith("| "))) {
            variables.put(
                    definition.group(1),
                    Stream.concat(Stream.of(definition.group(2)), rest.stream().map(line -> line.substring(2)))
                            .toList());
        } else if (HEADING.matcher(lines.get(0)).matches()) {
            addCases(lines.get(0), String.join("\n", rest));
        } else {
            throw new IllegalArgumentException("neither a variable nor a case: " + paragraph);
        }
    }

    private void addCases(String title, String body) {
        for (Expansion each : expand(title, Map.of())) {
            List<List<Line>> variants = expand(body, each.chosen()).stream()
                    .map(variant -> variant.text().lines().map(Line::parse).toList())
                    .toList();
            String[] heading = each.text().substring(1).split("] ", 2);
            entries.add(new Entry(heading[0], heading[1], variants));
        }
    }

    private record Expansion(String text, Map<String, String> chosen) {}

    /** The text for each choice of values. A variable has the same value wherever it stands. */
    private List<Expansion> expand(String text, Map<String, String> chosen) {
        Matcher use = USE.matcher(text);
        if (!use.find()) {
            return List.of(new Expansion(text, chosen));
        }
        String name = use.group(1);
        List<String> values = chosen.containsKey(name) ? List.of(chosen.get(name)) : variables.get(name);
        if (values == null) {
            throw new IllegalArgumentException("no variable " + use.group() + " for: " + text);
        }
        List<Expansion> all = new ArrayList<>();
        for (String value : values) {
            Map<String, String> more = new HashMap<>(chosen);
            more.put(name, value);
            String filled = use.group(2) == null ? value : value.replace("@", use.group(2));
            all.addAll(expand(text.substring(0, use.start()) + filled + text.substring(use.end()), more));
        }
        return all;
    }
}
