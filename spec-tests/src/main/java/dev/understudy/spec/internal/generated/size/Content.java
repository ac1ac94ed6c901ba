package dev.understudy.spec.internal.generated.size;

import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a key held at one step of a case. Each char of a text stands for a byte.
 *
 * @param texts its members, fields and values, or the string itself
 * @param numeric whether all of those are numbers
 */
record Content(KeyType type, List<String> texts, List<String> scores, boolean numeric) {
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d*\\.?\\d+([eE][-+]?\\d+)?");

    private Content(KeyType type, List<String> texts, List<String> scores) {
        this(type, texts, scores, texts.stream().allMatch(Content::isNumber));
    }

    /** Reads a key's data, and nothing of how it is stored. */
    static byte[][] read(KeyType type, String key) {
        byte[] name = Ascii.bytes(key);
        return type == KeyType.STREAM ? KeyType.command("XRANGE _ - +", name) : type.content(name);
    }

    /** From RESP2's reply to {@link #read}. */
    static Content of(KeyType type, Reply reply) {
        List<Reply> elements = Fields.elements(reply);
        return switch (type) {
            case STRING -> new Content(type, List.of(Fields.text(reply)), List.of());
            case ZSET -> new Content(type, column(elements, 0), column(elements, 1));
            case STREAM ->
                new Content(
                        type,
                        texts(elements.stream().flatMap(entry -> Fields.elements(Fields.get(entry, 1)).stream())),
                        List.of());
            default -> new Content(type, texts(elements.stream()), List.of());
        };
    }

    static boolean isNumber(String text) {
        return NUMBER.matcher(text).matches();
    }

    boolean isHyperLogLog() {
        return type == KeyType.STRING && texts.get(0).startsWith("HYLL");
    }

    /** The command by which to compare the key at the end. A HyperLogLog's bytes are the server's own business. */
    byte[][] readBack(String key) {
        return isHyperLogLog() ? KeyType.command("PFCOUNT _", Ascii.bytes(key)) : read(type, key);
    }

    private static List<String> column(List<Reply> pairs, int index) {
        return texts(Fields.groups(pairs, 2).stream().map(pair -> pair.get(index)));
    }

    private static List<String> texts(Stream<Reply> replies) {
        return replies.map(Fields::text).toList();
    }
}
