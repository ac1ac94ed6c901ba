package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a key's content, from the reply in RESP2 to {@link KeyType#piece}.
 *
 * @param content if the piece is all of the key, the same as the reply to {@link KeyType#content}
 * @param elements how many it holds, or how many bytes of a string
 * @param unseen how many more must be asked for to get all of a stream's pending entries
 * @param next where the next piece starts, or null after the last
 */
public record Piece(
        Reply content, long elements, long unseen, @Nullable String next) {
    public static final String START = "0";

    /** What each string or number is taken to weigh besides its bytes, so that empty ones count too. */
    public static final int OVERHEAD_BYTES = 8;

    public static Piece of(KeyType type, String from, long count, Reply reply) {
        if (reply instanceof Reply.Err) {
            return new Piece(reply, 0, 0, null);
        }
        return switch (type) {
            case STRING -> range(reply, from, count, reply instanceof Reply.Bulk bulk ? bulk.bytes().length : 0);
            case LIST -> range(reply, from, count, Fields.elements(reply).size());
            case ZSET -> range(reply, from, count, Fields.elements(reply).size() / 2);
            case SET -> page(reply, 1);
            case HASH -> page(reply, 2);
            case STREAM -> entries(reply, from.equals(START) ? Fields.get(reply, "entries") : reply, count);
        };
    }

    public long bytes() {
        return bytesOf(content);
    }

    private static long bytesOf(Reply reply) {
        long bytes = OVERHEAD_BYTES + (reply instanceof Reply.Bulk bulk ? bulk.bytes().length : 0L);
        for (Reply element : Fields.elements(reply)) {
            bytes += bytesOf(element);
        }
        return bytes;
    }

    private static Piece range(Reply reply, String from, long count, long elements) {
        return new Piece(reply, elements, 0, elements < count ? null : Long.toString(Long.parseLong(from) + elements));
    }

    private static Piece page(Reply reply, int width) {
        String cursor = Fields.text(Fields.get(reply, 0));
        List<Reply> elements = Fields.elements(Fields.get(reply, 1));
        return new Piece(new Reply.Array(elements), elements.size() / width, 0, cursor.equals(START) ? null : cursor);
    }

    private static Piece entries(Reply reply, @Nullable Reply entries, long count) {
        List<Reply> rows = Fields.elements(entries);
        long unseen = Fields.elements(Fields.get(reply, "groups")).stream()
                .mapToLong(group -> Fields.integer(Fields.get(group, "pel-count"), 0)
                        - Fields.elements(Fields.get(group, "pending")).size())
                .sum();
        String next = rows.size() < count ? null : "(" + Fields.text(Fields.get(rows.get(rows.size() - 1), 0));
        return new Piece(reply, rows.size(), unseen, next);
    }
}
