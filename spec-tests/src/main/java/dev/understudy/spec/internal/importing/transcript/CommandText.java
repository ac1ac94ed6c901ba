package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.fixture.Quotes;
import dev.understudy.spec.internal.importing.page.Typography;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A command as people write it, before it is in redis-cli's quoting and nothing else. */
public final class CommandText {
    /** A lone # is an argument, and so are BITFIELD's #1 and the one in SORT's "GET #". */
    private static final Pattern COMMENT = Pattern.compile(
            "(?:(?i)(?<!\\sGET)\\s(?:(?:#|//)(?:\\s|[=-]>|return|output)|--\\s|/\\*\\s)|\\s\\s(?:#(?!\\d)|//))\\s*+\\S");

    private CommandText() {}

    /** The command without a comment, and with the punctuation that it had before it was typeset. */
    public static String clean(String text) {
        return withoutComment(Typography.withPlainPunctuation(text));
    }

    static String withoutSemicolon(String text) {
        return masked(text).endsWith(";") ? text.substring(0, text.length() - 1).strip() : text;
    }

    static String withoutComment(String text) {
        Matcher comment = COMMENT.matcher(masked(text));
        return (comment.find() ? text.substring(0, comment.start()) : text).strip();
    }

    static String masked(String text) {
        return Quotes.masked(text, '_');
    }

    /** The parts between the separators that stand outside quotes. */
    static List<String> split(String text, Pattern separator) {
        List<String> parts = new ArrayList<>();
        int from = 0;
        for (Matcher between = separator.matcher(masked(text)); between.find(); from = between.end()) {
            parts.add(text.substring(from, between.start()));
        }
        parts.add(text.substring(from));
        return parts;
    }

    /** The quote that is open at the end of the text, or nothing. */
    static String openQuote(String text) {
        String outside = masked(text + " ");
        int last = Math.max(outside.lastIndexOf('"'), outside.lastIndexOf('\''));
        return outside.endsWith("_") ? outside.substring(last, last + 1) : "";
    }
}
