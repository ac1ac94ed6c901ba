package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The types of key that we can read, each with the commands that measure, read and fill one. */
public enum KeyType {
    STRING("STRLEN _", "GET _", "SET _"),
    LIST("LLEN _", "LRANGE _ 0 -1", "RPUSH _"),
    SET("SCARD _", "SMEMBERS _", "SADD _"),
    HASH("HLEN _", "HGETALL _", "HSET _"),
    ZSET("ZCARD _", "ZRANGE _ 0 -1 WITHSCORES", "ZADD _"),
    STREAM("XLEN _", "XINFO STREAM _ FULL COUNT 0", "XADD _");

    private final String length;
    private final String content;
    private final String add;

    KeyType(String length, String content, String add) {
        this.length = length;
        this.content = content;
        this.add = add;
    }

    /** By the reply to TYPE. Empty for {@code none} and for a module's type. */
    public static Optional<KeyType> named(String type) {
        return Stream.of(values())
                .filter(each -> each.name().toLowerCase(Locale.ROOT).equals(type))
                .findAny();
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

    byte[][] add(byte[] key, List<Reply> arguments) {
        Stream<byte[]> values = arguments.stream().map(value -> Ascii.bytes(Fields.text(value)));
        return Stream.concat(Stream.of(command(add, key)), values).toArray(byte[][]::new);
    }
}
