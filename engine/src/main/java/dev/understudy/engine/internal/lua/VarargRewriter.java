package dev.understudy.engine.internal.lua;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Keeps scripts clear of a fault in Lua 5.1.5 (CVE-2014-5461): it reserves no stack for the named parameters that a
 * call to a vararg function leaves out, and writes past the stack's end. There is slack for three. A function with more
 * is rewritten, line for line, into one that has none:
 *
 * <pre>
 * function(a, b, c, d, ...) BODY end
 * function(...) local a, b, c, d = ... return (function(...) BODY end)(all of ... but the first four) end
 * </pre>
 */
final class VarargRewriter {
    private static final int SAFE_PARAMETERS = 3;
    private static final String ELLIPSIS = "...";
    /** It uses no global, which a script could have shadowed. */
    private static final String DROP_FIRST = "(function(_,...) return ... end)(";

    private static final Pattern LONG_BRACKET = Pattern.compile("\\[(=*+)\\[");

    private final String source;
    private final StringBuilder rewritten = new StringBuilder();

    /** For each open block, what to add behind its end. */
    private final Deque<String> closers = new ArrayDeque<>();

    private int position;
    private int copied;

    private VarargRewriter(String source) {
        this.source = source;
    }

    /** Takes source that compiles, and returns the same with no unsafe function, or null if it has none. */
    static @Nullable String rewrite(String source) {
        return source.contains(ELLIPSIS) ? new VarargRewriter(source).rewrite() : null;
    }

    private @Nullable String rewrite() {
        while (position < source.length()) {
            switch (nextToken()) {
                case "function" -> closers.push(functionHeader());
                case "do", "if" -> closers.push("");
                case "end" -> copyUpTo(position).append(closers.pop());
                default -> {}
            }
        }
        copyUpTo(source.length());
        return rewritten.length() == source.length() ? null : rewritten.toString();
    }

    /** Reads up to the end of the parameters, and returns what has to follow the function's end. */
    private String functionHeader() {
        int implicitSelf = 0;
        for (String token = nextToken(); !token.equals("("); token = nextToken()) {
            implicitSelf += token.equals(":") ? 1 : 0;
        }
        int start = position;
        List<String> names = new ArrayList<>();
        int ellipsis = -1;
        for (String token = nextToken(); !token.equals(")"); token = nextToken()) {
            if (token.equals(ELLIPSIS)) {
                ellipsis = position - ELLIPSIS.length();
            } else if (isWordPart(token.charAt(0))) {
                names.add(token);
            }
        }
        if (ellipsis < 0 || names.size() + implicitSelf <= SAFE_PARAMETERS) {
            return "";
        }
        // The list stays as it was written, with its line breaks. A spare local takes up its last comma.
        copyUpTo(start).append("...) local ");
        copyUpTo(ellipsis).append("arg = ... return (function(");
        String list = String.join(",", names);
        copyUpTo(position)
                .append(" local ")
                .append(list)
                .append('=')
                .append(list)
                .append(';');
        return ")(" + DROP_FIRST.repeat(names.size()) + ELLIPSIS + ")".repeat(names.size()) + ") end";
    }

    /** A word, an ellipsis or one character. A string or a comment is passed over, and given as a space. */
    private String nextToken() {
        int start = position;
        char first = source.charAt(position);
        if (source.startsWith("--", position)) {
            position += 2;
            if (!skipLongBracket()) {
                skipWhile(c -> c != '\n' && c != '\r');
            }
            return " ";
        } else if (first == '"' || first == '\'') {
            do {
                position += source.charAt(position) == '\\' ? 2 : 1;
            } while (source.charAt(position) != first);
            position++;
            return " ";
        } else if (first == '[' && skipLongBracket()) {
            return " ";
        } else if (isWordPart(first)) {
            skipWhile(VarargRewriter::isWordPart);
        } else {
            position += source.startsWith(ELLIPSIS, position) ? ELLIPSIS.length() : 1;
        }
        return source.substring(start, position);
    }

    private boolean skipLongBracket() {
        Matcher open = LONG_BRACKET.matcher(source).region(position, source.length());
        if (!open.lookingAt()) {
            return false;
        }
        String close = "]" + open.group(1) + "]";
        position = source.indexOf(close, open.end()) + close.length();
        return true;
    }

    private void skipWhile(IntPredicate test) {
        while (position < source.length() && test.test(source.charAt(position))) {
            position++;
        }
    }

    private StringBuilder copyUpTo(int end) {
        rewritten.append(source, copied, end);
        copied = end;
        return rewritten;
    }

    /** Bytes past ASCII are letters to Lua in some locales, and errors in the rest. */
    private static boolean isWordPart(int c) {
        return c == '_' || c > 0x7f || Character.isLetterOrDigit(c);
    }
}
