package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tells a command from the lines that look like one: syntax summaries, headings and prose. */
public final class CommandLines {
    private static final Pattern PLACEHOLDER =
            Pattern.compile("<[A-Za-z][^<>]*+>(?![^<]*</)(?=\\s|$)|(^|\\s)(\\.\\.\\.|…)");
    private static final Pattern OPTIONAL =
            Pattern.compile("\\s\\[ ?[A-Za-z][^\\]]{0,200}+](?![\\w*?])|\\s\\|\\s|\\w\\|[A-Z]");
    private static final Pattern GENERIC = Pattern.compile("(?=[A-Za-z_ -]*+$).* (key|destkey|destination)\\b.*");
    private static final Pattern FOREIGN_COMMAND = Pattern.compile("[A-Z][A-Z_.]{2,}+ .*");
    private static final Pattern PROSE = Pattern.compile(
            "\\s(the|is|are|an|of|and|or|to|in|with|for|that|will|can|command"
                    + "|returns|from|by|as|if|it|on|was|has)\\s+\\S|\\scommands?$|[A-Za-z)][,.:;?!]$|[a-z], |[`，。：；、（]|\\s[-–—=]\\s+[A-Za-z]");
    private static final Pattern TITLE = Pattern.compile("\\S+(\\s+[A-Z#][A-Za-z-]*+)*+|[A-Z][a-z][^\"']*");

    private static final Pattern SEMICOLON = Pattern.compile(";\\s++");

    private final CommandCatalog catalog;
    /** The commands, such as CLIENT, that mean nothing without a subcommand. */
    private final Set<String> containers;

    public CommandLines(CommandCatalog catalog) {
        this.catalog = catalog;
        this.containers = catalog.all().stream()
                .map(CommandSpec::name)
                .filter(name -> name.contains("|"))
                .map(name -> name.substring(0, name.indexOf('|')))
                .collect(Collectors.toSet());
    }

    boolean isKnown(String text) {
        return specOf(text) != null;
    }

    /** In code, a word in capitals may also be a command that the reference lacks. */
    boolean isCommandInCode(String text) {
        return (isKnown(text) || FOREIGN_COMMAND.matcher(text).matches())
                && !(text.matches("[A-Z][a-z].*") && !isWellFormed(text))
                && !text.startsWith("ERR ")
                && !text.startsWith("WRONGTYPE ")
                && !text.matches("\\S+ (= |\\w+\\().*|.* = \\{.*");
    }

    /** What could be a heading, such as {@code MULTI}, counts only next to another command. */
    boolean isCommandInText(String text, boolean inCompany) {
        String outside = CommandText.masked(text);
        return (isKnown(text) ? isWellFormed(text) : inCompany && isCommandInCode(text))
                && !readsAsProse(text)
                && ((inCompany && !outside.matches("[A-Z][a-z].*"))
                        || !TITLE.matcher(outside).matches());
    }

    /** redis-cli gives a semicolon no meaning, but authors who know SQL end and join commands with it. */
    List<String> betweenSemicolons(String text) {
        String whole = CommandText.withoutSemicolon(text);
        List<String> parts =
                CommandText.split(whole, SEMICOLON).stream().map(String::strip).toList();
        return parts.stream().allMatch(this::isKnown) ? parts : List.of(whole);
    }

    static boolean readsAsProse(String text) {
        return PROSE.matcher(CommandText.masked(text)).find();
    }

    static boolean hasPlaceholder(String text) {
        return PLACEHOLDER.matcher(CommandText.masked(text)).find();
    }

    /** On its own, {@code GET key} is syntax too. */
    static boolean isSyntax(String text, boolean alone) {
        return OPTIONAL.matcher(CommandText.masked(text)).find()
                || (alone && (hasPlaceholder(text) || GENERIC.matcher(text).matches()));
    }

    private @Nullable CommandSpec specOf(String text) {
        return catalog.find(RespConnection.command(text.split("\\s+", 3)));
    }

    private boolean isWellFormed(String text) {
        CommandSpec spec = specOf(text);
        return spec != null
                && !containers.contains(spec.name())
                && spec.accepts(CommandText.masked(text).split("\\s+", -1).length);
    }
}
