package dev.understudy.core.internal.command;

import dev.understudy.resp.internal.Ascii;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What can be told about a Lua script from its text, without running it. */
public final class LuaScript {
    /** A call, with its command's name if that is a literal, and the rest of the line. */
    private static final Pattern CALL =
            Pattern.compile("\\.p?call\\s*\\(\\s*(?:['\"](\\w+)['\"](?:\\s*,\\s*['\"](\\w+)['\"])?)?");

    /** Commands whose rule depends on arguments that only the running script knows. */
    private static final Set<String> MAY_VARY =
            Set.of("xadd", "xtrim", "xpending", "xclaim", "xautoclaim", "xinfo", "sort", "sort_ro", "eval", "eval_ro");

    private static final Pattern ALIAS = Pattern.compile("\\blocal\\s+(\\w+)\\s*=\\s*\\w+\\.p?call\\b(?!\\s*\\()");
    private static final Pattern PASSED_ON = Pattern.compile("\\.p?call\\b(?!\\s*\\()|\\[\\s*['\"]p?call['\"]\\s*]");

    private LuaScript() {}

    /** In hexadecimal, as EVALSHA names a script. */
    public static String sha1(byte[] source) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(source));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-1", e);
        }
    }

    /**
     * The text with each call written as {@code redis.call(}, also those through an alias such as {@code local rcall =
     * redis.call}. Where the function is handed on in any other way, that stands as a call of a computed command.
     */
    public static String withCallsSpelledOut(byte[] source) {
        String text = Ascii.text(source);
        List<String> aliases = ALIAS.matcher(text)
                .results()
                .map(alias -> alias.group(1))
                .distinct()
                .toList();
        if (!aliases.isEmpty()) {
            text = ALIAS.matcher(text)
                    .replaceAll("")
                    .replaceAll("(?<![\\w.])(?:" + String.join("|", aliases) + ")\\b", "redis.call");
        }
        return PASSED_ON.matcher(text).replaceAll(".call(computed)");
    }

    /** The first one or two words of each command it calls. A command whose name is computed has no words. */
    static List<byte[][]> calls(byte[] source) {
        List<byte[][]> calls = new ArrayList<>();
        for (Matcher call = CALL.matcher(withCallsSpelledOut(source)); call.find(); ) {
            calls.add(Stream.of(call.group(1), call.group(2))
                    .filter(Objects::nonNull)
                    .map(Ascii::bytes)
                    .toArray(byte[][]::new));
        }
        return calls;
    }

    /** Whether two correct servers with the same data might run it differently. */
    static boolean mayVary(byte[] source) {
        String text = Ascii.text(source);
        return text.contains("math.random")
                || text.contains("os.clock")
                || calls(source).stream().anyMatch(LuaScript::mayVary);
    }

    private static boolean mayVary(byte[][] call) {
        if (call.length == 0 || MAY_VARY.contains(Arguments.word(call, 0))) {
            return true;
        }
        Rule rule = RuleTable.find(call);
        return rule != null && rule != Rule.EXACT;
    }
}
