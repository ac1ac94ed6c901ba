package dev.understudy.core.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.internal.NameIndex;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads traits.txt. It refuses a word that it does not know, so that a slip in the table fails every test. */
final class TraitsReader {
    private final Map<String, String> columns = new HashMap<>();
    private final Set<Trait> words = EnumSet.noneOf(Trait.class);

    private TraitsReader() {}

    static Traits unknown() {
        return new TraitsReader().row("", Family.UNKNOWN, "", Map.of());
    }

    static NameIndex<Traits> readTable() {
        return read(new String(Resources.read(Traits.class, "traits.txt"), UTF_8));
    }

    static NameIndex<Traits> read(String table) {
        Map<String, Traits> rows = new HashMap<>();
        Family family = Family.UNKNOWN;
        // A command's lines end where the next one is not indented.
        for (String block : table.split("\\R(?! )", -1)) {
            if (block.startsWith("[")) {
                family = constant(Family.class, block.substring(1, block.length() - 1));
            } else if (!block.isEmpty() && !block.startsWith("#")) {
                Traits row = command(
                        block.lines()
                                .map(line -> (line.strip() + " ").split(" +", 2))
                                .toList(),
                        family);
                add(rows, row.name(), row);
            }
        }
        return new NameIndex<>(rows);
    }

    /** Each line is a name and its traits: first the command's, and then its subcommands'. */
    private static Traits command(List<String[]> lines, Family family) {
        String[] own = lines.get(0);
        Map<String, Traits> subcommands = new HashMap<>();
        for (String[] line : lines.subList(1, lines.size())) {
            add(
                    subcommands,
                    line[0],
                    new TraitsReader().row(own[0] + "|" + line[0], family, own[1] + line[1], Map.of()));
        }
        return new TraitsReader().row(own[0], family, own[1], subcommands);
    }

    private static void add(Map<String, Traits> rows, String name, Traits row) {
        if (rows.put(name, row) != null) {
            throw new IllegalArgumentException(row.name() + " has two rows");
        }
    }

    private Traits row(String name, Family family, String traits, Map<String, Traits> subcommands) {
        Stream.of(traits.split(" ", -1)).filter(word -> !word.isEmpty()).forEach(this::note);
        Traits row = new Traits(
                name,
                family,
                words,
                take("reply", Rule.class),
                take("session", SessionRole.class),
                take("timeout", Timeout.class),
                take("expiry", ExpiryArgument.class),
                take("hazard", Hazard.class),
                take("route", Route.class),
                take("secret", Secret.class),
                take("keys", KeySpec.Layout.class),
                Integer.parseInt(Objects.requireNonNullElse(columns.remove("options"), "0")),
                new NameIndex<>(subcommands));
        if (!columns.isEmpty()) {
            throw new IllegalArgumentException(name + " has unknown columns: " + columns.keySet());
        }
        return row;
    }

    private void note(String word) {
        int equals = word.indexOf('=');
        if (equals >= 0) {
            columns.put(word.substring(0, equals), word.substring(equals + 1));
        } else if (word.startsWith("-")) {
            words.remove(constant(Trait.class, word.substring(1)));
        } else {
            words.add(constant(Trait.class, word));
        }
    }

    private <E extends Enum<E>> @Nullable E take(String column, Class<E> type) {
        String value = columns.remove(column);
        return value == null ? null : constant(type, value);
    }

    private static <E extends Enum<E>> E constant(Class<E> type, String word) {
        return Enum.valueOf(type, word.toUpperCase(Locale.ROOT).replace('-', '_'));
    }
}
