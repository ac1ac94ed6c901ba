package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The C-like escapes of {@code $'…'}, {@code printf} and {@code echo -e}, on text that has one byte for each char. */
final class Backslashes {
    private static final String COMMON = "x\\p{XDigit}{1,2}|u\\p{XDigit}{1,4}|U000\\p{XDigit}{5}|[abeEfnrtv\\\\]";
    private static final Pattern IN_STRING = Pattern.compile("\\\\([0-7]{1,3}|['\"?]|c[A-Za-z]|" + COMMON + ")");
    private static final Pattern IN_ECHO = Pattern.compile("\\\\(0[0-7]{0,3}|" + COMMON + ")");
    private static final String LETTERS = "abeEfnrtv";
    private static final String MEANINGS = "\007\b\033\033\f\n\r\t\013";

    private Backslashes() {}

    static String inString(String text) {
        return IN_STRING.matcher(text).replaceAll(Backslashes::replacement);
    }

    static String inEcho(String text) {
        return IN_ECHO.matcher(text).replaceAll(Backslashes::replacement);
    }

    private static String replacement(MatchResult escape) {
        String code = escape.group(1);
        char first = code.charAt(0);
        int letter = LETTERS.indexOf(first);
        return Matcher.quoteReplacement(
                switch (first) {
                    case 'x' -> Character.toString(Integer.parseInt(code.substring(1), 16));
                    case 'u', 'U' -> Ascii.encoded(Character.toString(Integer.parseInt(code.substring(1), 16)));
                    case 'c' -> Character.toString(code.charAt(1) & 0x1f);
                    case '0', '1', '2', '3', '4', '5', '6', '7' -> Character.toString(Integer.parseInt(code, 8) & 0xff);
                    default -> letter < 0 ? code : MEANINGS.substring(letter, letter + 1);
                });
    }
}
