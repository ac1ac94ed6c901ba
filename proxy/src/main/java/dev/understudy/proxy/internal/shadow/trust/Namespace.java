package dev.understudy.proxy.internal.shadow.trust;

import java.nio.charset.StandardCharsets;

/**
 * The keys of a database whose names begin alike.
 *
 * @param prefix up to and including the first colon, or "" for all keys
 */
public record Namespace(int database, String prefix) {
    public static Namespace all(int database) {
        return new Namespace(database, "");
    }

    public static Namespace of(Key key) {
        int colon = 0;
        while (colon < key.name().length && key.name()[colon] != ':') {
            colon++;
        }
        int length = colon < key.name().length ? colon + 1 : 0;
        return new Namespace(key.database(), new String(key.name(), 0, length, StandardCharsets.ISO_8859_1));
    }

    /** For SCAN's MATCH. */
    public String pattern() {
        return prefix.replaceAll("[\\\\*?\\[\\]]", "\\\\$0") + "*";
    }
}
