package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.page.Typography;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A reply that a page gives beside its command, after an arrow or in a comment.
 *
 * @param output as redis-cli would have printed it
 */
record InlineReply(List<String> output, Example.Notation notation) {
    private static final String ARROWS = "(?:--?>|==?>|[→⇒⟶⟹➔])";
    private static final String TYPED = "\\((?:integer|nil|error|empty array)\\)";
    private static final Pattern ARROW =
            Pattern.compile("\\s(?:" + ARROWS + "\\s++\\S|" + TYPED + "|returns (?:-?\\d++|\"_*+\"|OK)$)");
    private static final Pattern REMARK = Pattern.compile(
            "(?is)(?<comment>#++|//|/\\*|--(?!>))?\\s*+(?<arrow>" + ARROWS + "|>)?\\s*+"
                    + "(?<verb>(?:(?:should |will )?(?:return|output|print|give)s?|results?|reply|response|expected(?: output| result)?)\\b:?)?\\s*+(?<reply>.*)");
    private static final Pattern EXPLANATION = Pattern.compile("(?<=\\S) (?:\\([^()]*+\\)|- .*)$|\\.(?<!\\.\\.)$");
    private static final Pattern NEXT_ROW = Pattern.compile(",? (?=\\d++\\) )");
    /** A comment such as "10000000" shows a bitmap. */
    private static final Pattern BITS = Pattern.compile("[01]{4,}+|0\\d.*");

    /** The line up to an arrow, "(integer) 1" or "returns 1", if it has one outside quotes. */
    static String beforeArrow(String line) {
        Matcher arrow = ARROW.matcher(CommandText.masked(line));
        return arrow.find() ? line.substring(0, arrow.start()).strip() : line;
    }

    /** The reply in what follows a command on its line or below it, or null if it is only a remark. */
    static @Nullable InlineReply of(String remark) {
        Matcher parts =
                REMARK.matcher(Typography.withPlainPunctuation(remark.strip().replaceFirst("\\*/$", "")));
        if (!parts.matches()) {
            return null;
        }
        String shown = CommandText.withoutComment(parts.group("reply"));
        Matcher explanation = EXPLANATION.matcher(CommandText.masked(shown));
        String reply = explanation.find() && !shown.matches("(\\(error\\)|-?[A-Z]{3,}+ [^(]|\\d++\\)).*")
                ? shown.substring(0, explanation.start())
                : shown;
        List<String> rows = reply.startsWith("1) ") ? CommandText.split(reply, NEXT_ROW) : List.of(reply);
        boolean announced = parts.group("arrow") != null || parts.group("verb") != null;
        if (reply.isEmpty() || reply.startsWith("Redirected")) {
            return null;
        } else if (parts.group("arrow") == null && !CliOutput.isOnlyReply(rows.get(0))) {
            return null;
        } else if (announced || reply.startsWith("(")) {
            return new InlineReply(rows, Example.Notation.CLI);
        }
        return BITS.matcher(reply).matches() ? null : new InlineReply(rows, Example.Notation.COMMENT);
    }
}
