package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The types of key that we can read, each with the commands that measure, read and fill one. */
public enum KeyType implements Labelled {
    STRING("STRLEN _", "GET _", "GETRANGE _ FROM TO", "SET _"),
    LIST("LLEN _", "LRANGE _ 0 -1", "LRANGE _ FROM TO", "RPUSH _"),
    SET("SCARD _", "SMEMBERS _", "SSCAN _ FROM COUNT N", "SADD _"),
    HASH("HLEN _", "HGETALL _", "HSCAN _ FROM COUNT N", "HSET _"),
    ZSET("ZCARD _", "ZRANGE _ 0 -1 WITHSCORES", "ZRANGE _ FROM TO WITHSCORES", "ZADD _"),
    STREAM("XLEN _", "XINFO STREAM _ FULL COUNT 0", "XRANGE _ FROM + COUNT N", "XADD _");

    private static final Map<String, KeyType> BY_NAME =
            Stream.of(values()).collect(Collectors.toUnmodifiableMap(KeyType::label, type -> type));

    private final String length;
    private final String content;
    private final String piece;
    private final String add;

    KeyType(String length, String content, String piece, String add) {
        this.length = length;
        this.content = content;
        this.piece = piece;
        this.add = add;
    }

    /** By the reply to TYPE. Empty for {@code none} and for a module's type. */
    public static Optional<KeyType> named(String type) {
        return Optional.ofNullable(BY_NAME.get(type));
    }

    /** The words as a command, with the key in place of {@code _}. */
    public static byte[][] command(String words, byte[] key) {
        return Stream.of(words.split(" ", -1))
                .map(word -> word.equals("_") ? key : Ascii.bytes(word))
                .toArray(byte[][]::new);
    }

    public byte[][] length(byte[] key) {
        return command(length, key);
    }

    public byte[][] content(byte[] key) {
        return command(content, key);
    }

    /** Asks for about so many elements, or bytes of a string, from {@link Piece#START} or a {@link Piece#next}. */
    public byte[][] piece(byte[] key, String from, long count) {
        if (this == STREAM && from.equals(Piece.START)) {
            return command("XINFO STREAM _ FULL COUNT " + count, key);
        }
        return Stream.of(piece.split(" ", -1))
                .map(word -> switch (word) {
                    case "_" -> key;
                    case "FROM" -> Ascii.bytes(from);
                    case "TO" -> Ascii.bytes(Long.parseLong(from) + count - 1);
                    case "N" -> Ascii.bytes(count);
                    default -> Ascii.bytes(word);
                })
                .toArray(byte[][]::new);
    }

    byte[][] add(byte[] key, List<Reply> arguments) {
        Stream<byte[]> values = arguments.stream().map(value -> Ascii.bytes(Fields.text(value)));
        return Stream.concat(Stream.of(command(add, key)), values).toArray(byte[][]::new);
    }
}
