package dev.understudy.resp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.resp.internal.text.Escapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One reply. Every difference that shows on the wire shows here: two replies are equal only if their bytes are.
 *
 * <p>Where a reply holds a {@code String}, each char stands for one byte (ISO-8859-1), so nothing is lost to decoding.
 * Replies share their arrays and lists with whoever made them: do not modify those.
 */
public sealed interface Reply {
    Reply OK = new Status("OK");

    static Reply integer(long value) {
        return new Int(value);
    }

    /** 1 or 0, which is how Redis says yes or no. */
    static Reply integer(boolean value) {
        return new Int(value ? 1 : 0);
    }

    /** A bulk string, or the null bulk string for {@code null}. */
    static Reply bulk(byte @Nullable [] bytes) {
        return bytes == null ? Nil.BULK : new Bulk(bytes);
    }

    /** A bulk string that holds the text in UTF-8. */
    static Reply bulk(String text) {
        return new Bulk(text.getBytes(UTF_8));
    }

    static Reply array(Reply... elements) {
        return new Array(List.of(elements));
    }

    /** An array of bulk strings. */
    static Reply bulks(Iterable<byte[]> strings) {
        List<Reply> elements = new ArrayList<>();
        for (byte[] string : strings) {
            elements.add(new Bulk(string));
        }
        return new Array(elements);
    }

    /** A map of alternating keys and values. */
    static Reply map(Reply... keysAndValues) {
        return new Map(List.of(keysAndValues));
    }

    /** {@code +OK} */
    record Status(String text) implements Reply {}

    /** {@code -ERR syntax error}, or with {@code blob} RESP3's length-prefixed form of it. */
    record Err(String text, boolean blob) implements Reply {
        public Err(String text) {
            this(text, false);
        }

        /** The first word, such as {@code WRONGTYPE}. Programs rely on it; the rest is for people. */
        public String code() {
            int space = text.indexOf(' ');
            return space < 0 ? text : text.substring(0, space);
        }
    }

    /** {@code :42} */
    record Int(long value) implements Reply {}

    /** {@code $3 foo} */
    @SuppressWarnings("ArrayRecordComponent") // Values reach 512 MB, so they are shared and compared by content.
    record Bulk(byte[] bytes) implements Reply {
        /** The bytes read as UTF-8. */
        public String text() {
            return new String(bytes, UTF_8);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Bulk bulk && Arrays.equals(bytes, bulk.bytes);
        }

        @Override
        public int hashCode() {
            return Arrays.hashCode(bytes);
        }

        @Override
        public String toString() {
            return "Bulk[" + Escapes.quote(bytes) + "]";
        }
    }

    /** The three ways to say "nothing". */
    enum Nil implements Reply {
        /** {@code $-1} */
        BULK,
        /** {@code *-1} */
        ARRAY,
        /** {@code _}, which replaces both in RESP3. */
        RESP3
    }

    /** {@code ,3.14}. It keeps the digits as sent, since servers differ in how they format them. */
    record Real(String text) implements Reply {}

    /** {@code #t} */
    record Bool(boolean value) implements Reply {}

    /** {@code (3492890328409238509324850943850943825024385} */
    record BigInt(String digits) implements Reply {}

    /** {@code =15 txt:Some string} */
    record Verbatim(String format, String text) implements Reply {}

    /** A reply made of other replies. */
    sealed interface Aggregate extends Reply {
        /** The parts in wire order. A map's keys and values alternate. */
        List<Reply> elements();

        /** The same kind of aggregate around other elements. */
        Aggregate with(List<Reply> elements);
    }

    /** {@code *2} */
    record Array(List<Reply> elements) implements Aggregate {
        @Override
        public Array with(List<Reply> elements) {
            return new Array(elements);
        }
    }

    /** {@code %2} */
    record Map(List<Reply> elements) implements Aggregate {
        public Map {
            if (elements.size() % 2 != 0) {
                throw new IllegalArgumentException("a map needs keys and values in pairs, got " + elements.size());
            }
        }

        @Override
        public Map with(List<Reply> elements) {
            return new Map(elements);
        }
    }

    /** {@code ~2} */
    record Set(List<Reply> elements) implements Aggregate {
        @Override
        public Set with(List<Reply> elements) {
            return new Set(elements);
        }
    }

    /** {@code >3}: data that the server sends on its own, such as a published message. */
    record Push(List<Reply> elements) implements Aggregate {
        @Override
        public Push with(List<Reply> elements) {
            return new Push(elements);
        }
    }

    /** {@code |1}: a reply with a map of remarks sent ahead of it. */
    record Attributed(Map attributes, Reply value) implements Reply {}
}
