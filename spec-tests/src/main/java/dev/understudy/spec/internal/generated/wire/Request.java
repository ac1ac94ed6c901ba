package dev.understudy.spec.internal.generated.wire;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespEncoder;
import java.util.List;
import java.util.stream.Stream;

/**
 * Bytes for a server.
 *
 * @param words what names it in a failure
 * @param bytes one char a byte
 * @param replies how many it gets
 */
record Request(List<byte[]> words, String bytes, int replies) {
    /** A command in redis-cli's quoting, sent as an array. */
    static Request of(String line) {
        List<byte[]> words = List.of(CliQuoting.split(line));
        return new Request(words, Ascii.text(RespEncoder.toBytes(Reply.bulks(words), Protocol.RESP2)), 1);
    }

    static List<Request> all(String... lines) {
        return Stream.of(lines).map(Request::of).toList();
    }

    /** Bytes that are sent as they are. */
    static Request raw(String bytes, int replies) {
        return new Request(List.of(Ascii.bytes("send"), Ascii.bytes(bytes)), bytes, replies);
    }

    byte[][] command() {
        return words.toArray(byte[][]::new);
    }
}
