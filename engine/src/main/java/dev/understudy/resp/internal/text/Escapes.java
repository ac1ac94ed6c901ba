package dev.understudy.resp.internal.text;

import java.util.HexFormat;

/** The backslash escapes of redis-cli. */
public final class Escapes {
    private static final String ESCAPE_LETTERS = "nrtba";
    private static final String ESCAPED = "\n\r\t\b\u0007";

    private Escapes() {}

    /** The bytes in double quotes, as redis-cli prints a bulk string. */
    public static String quote(byte[] bytes) {
        StringBuilder quoted = new StringBuilder(bytes.length + 2).append('"');
        for (byte b : bytes) {
            int escape = ESCAPED.indexOf(b);
            if (b == '"' || b == '\\') {
                quoted.append('\\').append((char) b);
            } else if (escape >= 0) {
                quoted.append('\\').append(ESCAPE_LETTERS.charAt(escape));
            } else if (b >= ' ' && b <= '~') {
                quoted.append((char) b);
            } else {
                quoted.append("\\x").append(HexFormat.of().toHexDigits(b));
            }
        }
        return quoted.append('"').toString();
    }

    /** The byte that a letter stands for after a backslash. */
    public static int unescape(byte letter) {
        int escape = ESCAPE_LETTERS.indexOf(letter);
        return escape >= 0 ? ESCAPED.charAt(escape) : letter;
    }
}
