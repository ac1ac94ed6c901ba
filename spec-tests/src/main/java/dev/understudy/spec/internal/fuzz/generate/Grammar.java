package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands of a reference server that can be fuzzed. */
public record Grammar(List<CommandSyntax> commands) {
    /** Families whose commands work on data, so that whatever a later version adds to them is fuzzed too. */
    private static final Pattern DATA_FAMILIES = Pattern.compile(
            "bitmap|generic|geo|hash|hyperloglog|list|scripting|(sorted-)?set|stream|string|transactions");

    /** Asks the server, and throws a {@link CannotRunException} if it does not describe its commands. */
    public static Grammar read(RespConnection reference, CommandCatalog catalog) throws IOException {
        Reply docs = reference.call("COMMAND", "DOCS");
        List<CommandSyntax> commands = describe(docs)
                .filter(syntax -> DATA_FAMILIES.matcher(syntax.family()).matches()
                        || syntax.traits().has(Trait.FUZZED))
                .filter(syntax ->
                        syntax.traits().session() != SessionRole.WAIT && catalog.hazard(syntax.bare()) == null)
                .sorted(Comparator.comparing(CommandSyntax::name))
                .toList();
        if (commands.stream().allMatch(syntax -> syntax.parameters().isEmpty())) {
            throw new CannotRunException("the reference does not describe its commands' arguments in COMMAND DOCS,"
                    + " as Redis 7.0 and later do, so there is no grammar to generate commands from");
        }
        return new Grammar(commands);
    }

    /**
     * The commands that have one of the names or are in one of the families, or all if neither is given.
     *
     * @throws CannotRunException if a name or a family selects nothing
     */
    public List<CommandSyntax> select(List<String> names, List<String> families) {
        Set<CommandSyntax> selected = new HashSet<>();
        for (String name : names) {
            String wanted = name.toLowerCase(Locale.ROOT).replace('|', ' ').strip();
            selected.addAll(matching(
                    syntax -> (syntax.name() + " ").startsWith(wanted + " "),
                    "cannot fuzz " + quote(name)
                            + ": the reference has no such command, or it is not one that works on data"));
        }
        for (String family : families) {
            selected.addAll(matching(
                    syntax -> syntax.family().equalsIgnoreCase(family),
                    "there is no family " + quote(family) + ". The families are "
                            + commands.stream()
                                    .map(CommandSyntax::family)
                                    .distinct()
                                    .sorted()
                                    .collect(Collectors.joining(", "))));
        }
        return selected.isEmpty()
                ? commands
                : commands.stream().filter(selected::contains).toList();
    }

    private List<CommandSyntax> matching(Predicate<CommandSyntax> filter, String ifNone) {
        List<CommandSyntax> matching = commands.stream().filter(filter).toList();
        if (matching.isEmpty()) {
            throw new CannotRunException(ifNone);
        }
        return matching;
    }

    private static Stream<CommandSyntax> describe(@Nullable Reply docs) {
        List<Reply> pairs = Fields.elements(docs);
        return IntStream.range(0, pairs.size() / 2).boxed().flatMap(i -> {
            Reply doc = pairs.get(2 * i + 1);
            Reply subcommands = Fields.get(doc, "subcommands");
            String name = Fields.text(pairs.get(2 * i)).toLowerCase(Locale.ROOT).replace('|', ' ');
            return subcommands != null
                    ? describe(subcommands)
                    : Stream.of(new CommandSyntax(name, Fields.text(Fields.get(doc, "group")), Parameter.listOf(doc)));
        });
    }

    private static String quote(String text) {
        return CliQuoting.quote(RespConnection.command(text)[0]);
    }
}
