package dev.understudy.spec.internal.importing.page;

import java.util.regex.Pattern;

/** Undoes what browsers, word processors and publishing tools do to a command. */
public final class Typography {
    private static final Pattern SPACE = Pattern.compile("[\\p{Z}&&[^ ]]");
    private static final Pattern INVISIBLE = Pattern.compile("[\\u200b\\u200e\\u200f\\u2060\\ufeff\\u00ad]");
    private static final String DOUBLE_QUOTES = "\"“”„‟«»″";
    private static final String SINGLE_QUOTES = "'‘’‚‛′";
    private static final String HYPHENS = "‐‑−";
    private static final String DASHES = "‒–—";

    private Typography() {}

    public static String withPlainSpaces(String text) {
        return INVISIBLE.matcher(SPACE.matcher(text).replaceAll(" ")).replaceAll("");
    }

    /** Straight quotes and hyphens. What stands in straight quotes was not typeset, so it is data and stays. */
    public static String withPlainPunctuation(String text) {
        char[] chars = text.toCharArray();
        int lastDouble = text.lastIndexOf('"');
        int lastSingle = text.lastIndexOf('\'');
        char open = 0;
        for (int i = 0; i < chars.length; i++) {
            char c = chars[i];
            char before = i == 0 ? ' ' : chars[i - 1];
            char after = i + 1 == chars.length ? ' ' : chars[i + 1];
            char plain = straight(c);
            if (open == 0 && (c == '"' || c == '\'') && i < (c == '"' ? lastDouble : lastSingle)) {
                i = closingQuote(text, i);
            } else if (plain == '"' || plain == '\'') {
                boolean opens = open == 0 && (before == ' ' || before == '=' || c == plain);
                boolean closes = plain == open && before != '\\' && " ;|&>".indexOf(after) >= 0;
                // A quote of the string's own kind in its middle, as in ‘it’s’, would end it if it were straight.
                if (opens || closes || (open != 0 && (plain != open || before == '\\'))) {
                    chars[i] = plain;
                }
                open = opens ? plain : closes ? 0 : open;
            } else if (HYPHENS.indexOf(c) >= 0 || (DASHES.indexOf(c) >= 0 && standsForHyphen(before, after))) {
                chars[i] = '-';
            }
        }
        return new String(chars);
    }

    private static char straight(char c) {
        return DOUBLE_QUOTES.indexOf(c) >= 0 ? '"' : SINGLE_QUOTES.indexOf(c) >= 0 ? '\'' : c;
    }

    /** As in -1, (-inf, --raw and 1526919030474-0. */
    private static boolean standsForHyphen(char before, char after) {
        return " ([\"'-".indexOf(before) >= 0 || (Character.isDigit(before) && Character.isDigit(after));
    }

    private static int closingQuote(String text, int opening) {
        int i = opening + 1;
        while (i < text.length() && text.charAt(i) != text.charAt(opening)) {
            i += text.charAt(i) == '\\' ? 2 : 1;
        }
        return i;
    }
}
