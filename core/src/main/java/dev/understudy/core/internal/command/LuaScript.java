package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the text of a script or a function library gives away, for tools that must decide before it runs. Where the text
 * leaves doubt, it assumes the worse.
 */
public final class LuaScript {
    /** A call: its command's name if that is a literal, and its first argument up to the next comma or parenthesis. */
    private static final Pattern CALL =
            Pattern.compile("\\.p?call\\s*\\(\\s*(?:['\"](\\w+)['\"]\\s*(?:,\\s*(?=([^,)]*)))?)?");

    private static final Pattern ALIAS = Pattern.compile("\\blocal\\s+(\\w+)\\s*=\\s*\\w+\\.p?call\\b(?!\\s*\\()");
    private static final Pattern PASSED_ON = Pattern.compile("\\.p?call\\b(?!\\s*\\()|\\[\\s*['\"]p?call['\"]\\s*]");
    private static final Pattern QUOTED_WORD = Pattern.compile("['\"](\\w+)(?=['\"])");

    private static final Pattern LIBRARY_NAME = Pattern.compile("(?i)#![^\\n]*?\\s[\"']?name=[\"']?(\\w+)");
    private static final Pattern FUNCTION_NAME =
            Pattern.compile("(?:register_function\\s*\\(|function_name\\s*=)\\s*['\"](\\w+)['\"]");

    /** @param traits null if the command's name is computed */
    private record Call(@Nullable Traits traits) {
        static Call of(MatchResult call) {
            Matcher subcommand = QUOTED_WORD.matcher(Objects.toString(call.group(2), ""));
            String name = call.group(1) + (subcommand.lookingAt() ? "|" + subcommand.group(1) : "");
            return new Call(call.group(1) == null ? null : Traits.named(name));
        }
    }

    private final String text;
    private final List<Call> calls;

    public LuaScript(byte[] source) {
        text = withCallsSpelledOut(Ascii.text(source));
        calls = CALL.matcher(text).results().map(Call::of).toList();
    }

    /** The EVAL or EVAL_RO that an EVALSHA or EVALSHA_RO stands for. */
    public static byte[][] asEval(byte[][] evalsha, byte[] source) {
        byte[][] eval = Arguments.with(evalsha, 1, source);
        eval[0] = Ascii.bytes(Arguments.word(evalsha, 0).replace("sha", ""));
        return eval;
    }

    /** Whether two correct servers with the same data might run it differently. */
    public boolean mayVary() {
        return text.contains("math.random")
                || text.contains("os.clock")
                || calls.stream().map(Call::traits).anyMatch(LuaScript::mayVary);
    }

    /** Whether any of its strings is the name of such a command, wherever that stands. */
    public boolean names(Predicate<Traits> test) {
        return quotedWords().map(Traits::named).anyMatch(test);
    }

    /** Redis keeps scripts from administering it and from blocking, but lets them call MIGRATE. */
    public @Nullable Hazard hazard() {
        boolean connects = calls.stream()
                .map(Call::traits)
                .anyMatch(traits -> traits != null
                        && traits.family() == Family.GENERIC
                        && traits.hazard() == Hazard.CONNECTS_ELSEWHERE);
        return connects ? Hazard.CONNECTS_ELSEWHERE : null;
    }

    /** The name in a library's first line, or "". */
    public String libraryName() {
        Matcher name = LIBRARY_NAME.matcher(text);
        return name.lookingAt() ? name.group(1) : "";
    }

    /** The functions that a library registers, in lower case. */
    public Stream<String> functionNames() {
        return FUNCTION_NAME.matcher(text).results().map(name -> name.group(1).toLowerCase(Locale.ROOT));
    }

    private Stream<String> quotedWords() {
        return QUOTED_WORD.matcher(text).results().map(word -> word.group(1).toLowerCase(Locale.ROOT));
    }

    /**
     * The text with each call written as {@code redis.call(}, also those through an alias such as {@code local rcall =
     * redis.call}. Where the function is handed on in any other way, that stands as a call of a computed command.
     */
    private static String withCallsSpelledOut(String source) {
        String aliases = ALIAS.matcher(source)
                .results()
                .map(alias -> alias.group(1))
                .distinct()
                .collect(Collectors.joining("|"));
        String text = aliases.isEmpty()
                ? source
                : ALIAS.matcher(source).replaceAll("").replaceAll("(?<![\\w.])(?:" + aliases + ")\\b", "redis.call");
        return PASSED_ON.matcher(text).replaceAll(".call(computed)");
    }

    /** Only the running script knows the arguments, so a reply that varies under some of them counts. */
    private static boolean mayVary(@Nullable Traits command) {
        return command == null
                || command.has(Trait.VARIES_IN_SCRIPT)
                || (command.reply() != null && command.reply() != Rule.EXACT);
    }
}
