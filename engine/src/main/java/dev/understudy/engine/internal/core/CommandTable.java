package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.acl.KnownCommands;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.NameIndex;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every command of one dialect. Dispatch, arity errors, COMMAND and the list in the docs all come from here. */
public final class CommandTable {
    private static final int QUOTED_LIMIT = 128;

    /** A command with its family, and its subcommands by their own names. */
    public record Row(Command command, String family, Map<String, Row> subcommands) {
        public List<String> categories() {
            return Categories.of(this);
        }
    }

    private record Branch(Command command, @Nullable NameIndex<Command> subcommands) {}

    private final DialectSpec dialect;
    private final Map<String, Row> rows = new TreeMap<>();
    private final NameIndex<Branch> index;
    private final Map<String, String> refusals;
    private final KnownCommands known;

    /**
     * Builds the table. A command that has only subcommands gets its own row by itself.
     *
     * @param refusals the error for each command of Redis that the engine leaves out on purpose
     */
    public CommandTable(DialectSpec dialect, List<Family> families, Map<String, String> refusals) {
        this.dialect = dialect;
        this.refusals = refusals;
        for (Family family : families) {
            family.commands().stream()
                    .map(command -> command.in(dialect))
                    .filter(Objects::nonNull)
                    .forEach(command -> add(command, family.name()));
        }
        Map<String, Branch> branches = new HashMap<>();
        rows.forEach((name, row) -> {
            Map<String, Command> subcommands = new HashMap<>();
            row.subcommands.forEach((subname, subrow) -> subcommands.put(subname, subrow.command));
            branches.put(name, new Branch(row.command, subcommands.isEmpty() ? null : new NameIndex<>(subcommands)));
        });
        index = new NameIndex<>(branches);
        NavigableMap<String, List<String>> categories = new TreeMap<>();
        rows.values().stream()
                .flatMap(row -> Stream.concat(Stream.of(row), row.subcommands.values().stream()))
                .forEach(row -> categories.put(row.command.name(), row.categories()));
        known = new KnownCommands(
                categories,
                refusals.keySet().stream()
                        .filter(name -> !categories.containsKey(name))
                        .collect(Collectors.toSet()));
    }

    /** The table as ACL rules see it. */
    public KnownCommands known() {
        return known;
    }

    public DialectSpec dialect() {
        return dialect;
    }

    /** The commands by name, without the subcommands that they hold. */
    public Collection<Row> rows() {
        return rows.values();
    }

    /** The row with a lower-case name such as {@code get} or {@code client|id}. */
    public @Nullable Row row(String name) {
        int bar = name.indexOf('|');
        Row row = rows.get(bar < 0 ? name : name.substring(0, bar));
        return row == null || bar < 0 ? row : row.subcommands.get(name.substring(bar + 1));
    }

    /** The command or subcommand that these arguments name, whatever their number. */
    public @Nullable Command find(byte[][] arguments) {
        Branch branch = index.get(arguments[0]);
        if (branch == null) {
            return null;
        }
        return branch.subcommands == null || arguments.length == 1
                ? branch.command
                : branch.subcommands.get(arguments[1]);
    }

    /** If {@link #find} makes nothing of these arguments because the command is left out on purpose, the error. */
    public @Nullable String reasonLeftOut(byte[][] arguments) {
        String name = quoted(arguments[0], QUOTED_LIMIT);
        if (index.get(arguments[0]) != null) {
            name += "|" + quoted(arguments[1], QUOTED_LIMIT);
        }
        return refusals.get(Ascii.lower(Ascii.bytes(name)));
    }

    /** The error for arguments that {@link #find} makes nothing of. */
    public Reply.Err unknown(byte[][] arguments) {
        String leftOut = reasonLeftOut(arguments);
        if (leftOut != null) {
            return new Reply.Err(leftOut);
        } else if (index.get(arguments[0]) != null) {
            return new Reply.Err("ERR unknown subcommand '" + quoted(arguments[1], QUOTED_LIMIT) + "'. Try "
                    + Ascii.upper(arguments[0]) + " HELP.");
        }
        StringBuilder first = new StringBuilder();
        for (int i = 1; i < arguments.length && first.length() < QUOTED_LIMIT; i++) {
            String argument = quoted(arguments[i], QUOTED_LIMIT - first.length());
            first.append('\'').append(argument).append("' ");
        }
        return new Reply.Err(
                "ERR unknown command '" + quoted(arguments[0], QUOTED_LIMIT) + "', with args beginning with: " + first);
    }

    private void add(Command command, String family) {
        Row row = new Row(command, family, new TreeMap<>());
        int bar = command.name().indexOf('|');
        Map<String, Row> siblings = bar < 0 ? rows : container(command.name().substring(0, bar), family).subcommands;
        if (siblings.put(command.name().substring(bar + 1), row) != null) {
            throw new IllegalArgumentException("two rows for " + command.name());
        }
    }

    private Row container(String name, String family) {
        Command.Handler neverAlone = call -> CommandException.arity(name).reply();
        return rows.computeIfAbsent(
                name, unused -> new Row(new Command(name, -2, Keys.NONE, neverAlone), family, new TreeMap<>()));
    }

    private static String quoted(byte[] argument, int limit) {
        return Call.text(Arrays.copyOf(argument, Math.min(argument.length, limit)));
    }
}
