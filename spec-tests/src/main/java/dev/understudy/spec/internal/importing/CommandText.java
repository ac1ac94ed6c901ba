package dev.understudy.spec.internal.importing;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A command as people write it, before it is in redis-cli's quoting and nothing else. */
public final class CommandText {
    private static final Pattern SPACE = Pattern.compile("[\\p{Z}&&[^ ]]");
    private static final Pattern INVISIBLE = Pattern.compile("[\\u200b\\u2060\\ufeff\\u00ad]");
    /** A lone # is an argument, and so is the one in SORT's "GET #". */
    private static final Pattern COMMENT = Pattern.compile("(?:(?i)(?<!\\sGET)\\s(?:#|//)\\s|\\s\\s#)\\s*+\\S");

    private CommandText() {}

    /** Undoes what copying from a browser does to spaces. */
    public static String withPlainSpaces(String text) {
        return INVISIBLE.matcher(SPACE.matcher(text).replaceAll(" ")).replaceAll("");
    }

    /** The command without a comment, and with straight quotes if a typesetter has curled them all. */
    public static String clean(String text) {
        return withoutComment(
                text.matches("(?s)[^\"']*\\s[“‘][^\"']*")
                        ? text.replaceAll("[“”]", "\"").replaceAll("[‘’]", "'")
                        : text);
    }

    static String withoutComment(String text) {
        Matcher comment = COMMENT.matcher(masked(text));
        return (comment.find() ? text.substring(0, comment.start()) : text).strip();
    }

    /** The text with all that is in quotes blotted out, so that a pattern sees only what is outside. */
    static String masked(String text) {
        char[] chars = text.toCharArray();
        char quote = 0;
        for (int i = 0; i < chars.length; i++) {
            if (quote == 0) {
                quote = chars[i] == '"' || chars[i] == '\'' ? chars[i] : 0;
            } else if (chars[i] == quote) {
                quote = 0;
            } else {
                if (chars[i] == '\\' && i + 1 < chars.length && (quote == '"' || chars[i + 1] == quote)) {
                    chars[i++] = '_';
                }
                chars[i] = '_';
            }
        }
        return new String(chars);
    }

    static boolean endsInsideQuotes(String text) {
        return masked(text + " ").endsWith("_");
    }
}
