package dev.understudy.core.internal.command;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.NameIndex;
import dev.understudy.resp.internal.RespConnection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One command's row in traits.txt, which says what each column means.
 *
 * @param name in lower case, such as {@code get} or {@code client|list}
 * @param reply null where the server's word on its own replies is enough
 * @param session null where it follows from the server's flags
 */
public record Traits(
        String name,
        Family family,
        Set<Trait> words,
        @Nullable Rule reply,
        @Nullable SessionRole session,
        @Nullable Timeout timeout,
        @Nullable ExpiryArgument expiry,
        @Nullable Hazard hazard,
        @Nullable Route route,
        @Nullable Secret secret,
        KeySpec.@Nullable Layout keys,
        int firstOption,
        NameIndex<Traits> subcommands) {

    /** Those of a command that the table lacks. */
    public static final Traits UNKNOWN = TraitsReader.unknown();

    private static final Pattern OTHER_DATABASE = Pattern.compile("(?i)\\b(select|move|copy|swapdb)\\b");
    private static final NameIndex<Traits> TABLE = TraitsReader.readTable();

    /** The subcommand's row if it has one, else the command's. */
    public static Traits of(byte[][] command) {
        Traits row = command.length == 0 ? UNKNOWN : requireNonNullElse(TABLE.get(command[0]), UNKNOWN);
        return command.length < 2 ? row : requireNonNullElse(row.subcommands.get(command[1]), row);
    }

    /** By a name such as {@code get}, {@code client|list} or {@code client list}. */
    public static Traits named(String name) {
        return of(RespConnection.command(name.split("[| ]", 2)));
    }

    /** Every command's and subcommand's row, by name. */
    public static List<Traits> all() {
        return TABLE.values()
                .flatMap(row -> Stream.concat(Stream.of(row), row.subcommands.values()))
                .sorted(Comparator.comparing(Traits::name))
                .toList();
    }

    public boolean has(Trait trait) {
        return words.contains(trait);
    }

    /** Whether this use of the command may write to another database than its connection's. */
    public boolean leavesDatabase(byte[][] command) {
        return has(Trait.DATABASE_ARGUMENT) || (has(Trait.DATABASE_OPTION) && command.length > 4);
    }

    /** Whether this use of the command may read or write another database than the one that its connection began in. */
    public boolean usesOtherDatabase(byte[][] command) {
        return leavesDatabase(command)
                || has(Trait.SWAPS_DATABASES)
                || session == SessionRole.SELECT
                || (isScript()
                        && Stream.of(command)
                                .skip(1)
                                .anyMatch(word ->
                                        OTHER_DATABASE.matcher(Ascii.text(word)).find()));
    }

    /** Whether options such as NX, GET and PX decide what it writes. */
    public boolean hasOptionsOfSet() {
        return has(Trait.OVERWRITES) && expiry == ExpiryArgument.OPTION;
    }

    public boolean usesLibraries() {
        return has(Trait.RUNS_FUNCTION) || has(Trait.MANAGES_LIBRARIES);
    }

    public boolean isScript() {
        return session == SessionRole.SCRIPT;
    }
}
