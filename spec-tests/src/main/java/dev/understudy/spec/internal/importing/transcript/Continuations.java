package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.page.Block;
import java.util.function.Predicate;

/** Takes the further lines of a command that is in redis-cli's quoting. */
final class Continuations {
    private static final int MAX_LINES_OF_COMMAND = 200;
    private static final int MIN_WRAPPED_LINE = 50;

    private Continuations() {}

    /** A command goes on after a backslash, and for as long as a quote is open, if it is ever closed. */
    static String whole(String first, BlockCursor lines, Predicate<String> hasPrompt) {
        StringBuilder text = new StringBuilder(first);
        String quote = CommandText.openQuote(first);
        int taken = 0;
        for (boolean escaped = first.endsWith("\\"); escaped || !quote.isEmpty(); taken++) {
            if (lines.lineAt(taken) == null || taken == MAX_LINES_OF_COMMAND || hasPrompt.test(lines.peek(taken))) {
                return first;
            }
            String more = CommandText.withoutComment((quote.isEmpty() ? "  " : quote) + lines.peek(taken))
                    .substring(quote.length());
            // Where a page wraps a string in the middle of an escape, the backslash belongs to the escape.
            if (escaped && !more.matches("x\\p{XDigit}{2}.*")) {
                text.setLength(text.length() - 1);
            }
            text.append(escaped ? "" : "\n").append(more);
            quote = CommandText.openQuote(quote + more);
            escaped = more.endsWith("\\");
        }
        lines.skip(taken);
        return text.toString().strip();
    }

    /** An author who wraps a long command indents the rest of it further than its prompt. */
    static String wrapped(Block.Line first, BlockCursor lines) {
        StringBuilder rest = new StringBuilder();
        for (Block.Line line = lines.lineAt(0);
                line != null && first.text().length() - first.indent() >= MIN_WRAPPED_LINE;
                line = lines.lineAt(0)) {
            String outside = CommandText.masked(lines.peek(0));
            if (line.indent() <= first.indent()
                    || !outside.matches("[\\w\"'][^() ]*+ [^()]*+")
                    || CliOutput.isOnlyReply(lines.peek(0))
                    || CommandLines.readsAsProse(outside)
                    || Prompt.of(outside) != null) {
                break;
            }
            rest.append(' ').append(lines.plain(lines.peek(0)));
            lines.skip(1);
        }
        return rest.toString();
    }
}
