package dev.understudy.resp.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/** Bytes as the text Redis takes them for: one char a byte, with case only in the ASCII letters. */
public final class Ascii {
    private Ascii() {}

    public static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    public static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    public static byte[] bytes(long number) {
        return bytes(Long.toString(number));
    }

    /** Unicode text as its UTF-8 bytes, one for each char. */
    public static String encoded(String text) {
        return text(text.getBytes(UTF_8));
    }

    /** The reverse of {@link #encoded}. */
    public static String decoded(String bytes) {
        return new String(bytes(bytes), UTF_8);
    }

    public static String lower(byte[] bytes) {
        byte[] folded = new byte[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            folded[i] = (byte) lower(bytes[i]);
        }
        return text(folded);
    }

    public static int lower(int c) {
        return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
    }

    public static String upper(byte[] bytes) {
        byte[] folded = new byte[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            byte b = bytes[i];
            folded[i] = b >= 'a' && b <= 'z' ? (byte) (b - ('a' - 'A')) : b;
        }
        return text(folded);
    }

    public static boolean equalsIgnoreCase(byte[] bytes, String word) {
        if (bytes.length != word.length()) {
            return false;
        }
        for (int i = 0; i < bytes.length; i++) {
            if (lower(bytes[i]) != lower(word.charAt(i))) {
                return false;
            }
        }
        return true;
    }
}
