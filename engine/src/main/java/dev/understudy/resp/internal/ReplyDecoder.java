package dev.understudy.resp.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.resp.Reply;
import io.netty.buffer.ByteBuf;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the RESP2 and RESP3 replies of one connection, in fragments of any size. It is strict, because the server may
 * be the faulty one: {@code :+1} or a bare LF is an error, and never equal to what Redis sends.
 */
public final class ReplyDecoder {
    public static final int MAX_DEPTH = 1024;
    public static final int MAX_LINE_LENGTH = 16 * 1024 * 1024;

    private static final int MAX_BULK_LENGTH = Integer.MAX_VALUE - 8;
    private static final String TYPES = "+-:$*_,#(!=%~>|";
    private static final char NONE = 0;

    /** The size of a string or an aggregate that comes in parts, up to a mark. */
    private static final long STREAMED = Long.MAX_VALUE;

    private record Open(char type, long size, List<Reply> elements) {}

    private final Deque<Open> open = new ArrayDeque<>();
    private final BulkReader bulk = new BulkReader();
    private char bulkType = NONE;
    /** How much of an unfinished line is known to hold no LF. */
    private int searched;

    /**
     * The next reply, or null if it has not all arrived. Bytes left in the buffer must be offered again.
     *
     * @throws ProtocolException if the input is malformed
     */
    public @Nullable Reply next(ByteBuf in) {
        while (in.isReadable()) {
            Reply value;
            if (bulkType == NONE) {
                int end = endOfLine(in);
                if (end < 0) {
                    return null;
                }
                value = readLine(in, end);
                in.readerIndex(end + 2);
            } else if (bulk.read(in) && in.readableBytes() >= 2) {
                value = finishBulk(in);
            } else {
                return null;
            }
            Reply whole = value == null ? null : place(value);
            if (whole != null) {
                return whole;
            }
        }
        return null;
    }

    /** Whether a part of a reply has been consumed. */
    public boolean isMidReply() {
        return bulkType != NONE || !open.isEmpty();
    }

    private int endOfLine(ByteBuf in) {
        byte type = in.getByte(in.readerIndex());
        if (typesExpected().indexOf(type) < 0) {
            throw new ProtocolException("no reply starts with " + CliQuoting.quote(new byte[] {type}));
        }
        int newline = in.indexOf(in.readerIndex() + searched, in.writerIndex(), (byte) '\n');
        searched = newline < 0 ? in.readableBytes() : 0;
        if (newline < 0) {
            if (in.readableBytes() > MAX_LINE_LENGTH) {
                throw new ProtocolException("a line of " + in.readableBytes() + " bytes, above " + MAX_LINE_LENGTH);
            }
            return -1;
        }
        if (in.getByte(newline - 1) != '\r') {
            throw new ProtocolException("a line ends in LF without CR");
        }
        return newline - 1;
    }

    private String typesExpected() {
        Open parent = open.peek();
        return parent == null || parent.size != STREAMED ? TYPES : parent.type == '$' ? ";" : TYPES + ".";
    }

    /** The value on this line, or null if the line only opens a string or an aggregate. */
    private @Nullable Reply readLine(ByteBuf in, int end) {
        char type = (char) in.getByte(in.readerIndex());
        if (end == in.readerIndex() + 2 && in.getByte(end - 1) == '?' && "$*%~".indexOf(type) >= 0) {
            return push(new Open(type, STREAMED, new ArrayList<>()));
        }
        return switch (type) {
            case '.' -> endStream(text(in, end));
            case ';' -> integer(in, end) == 0 ? close(open.pop()) : openBulk(type, integer(in, end));
            case '+' -> new Reply.Status(text(in, end));
            case '-' -> new Reply.Err(text(in, end));
            case ':' -> new Reply.Int(integer(in, end));
            case ',' -> new Reply.Real(text(in, end));
            case '(' -> new Reply.BigInt(text(in, end));
            case '_', '#' -> constant(type + text(in, end));
            case '$', '!', '=' -> openBulk(type, integer(in, end));
            default -> openAggregate(type, integer(in, end));
        };
    }

    private static Reply constant(String line) {
        return switch (line) {
            case "_" -> Reply.Nil.RESP3;
            case "#t" -> new Reply.Bool(true);
            case "#f" -> new Reply.Bool(false);
            default -> throw new ProtocolException("expected _, #t or #f, got " + excerpt(line));
        };
    }

    private @Nullable Reply openBulk(char type, long length) {
        if (type == '$' && length == -1) {
            return Reply.Nil.BULK;
        }
        if (length < 0 || length > MAX_BULK_LENGTH) {
            throw new ProtocolException("a string length of " + length + ", outside 0 to " + MAX_BULK_LENGTH);
        }
        bulkType = type;
        bulk.start((int) length);
        return null;
    }

    private Reply finishBulk(ByteBuf in) {
        if (in.readByte() != '\r' || in.readByte() != '\n') {
            throw new ProtocolException("a string does not end at its declared length");
        }
        char type = bulkType;
        bulkType = NONE;
        if (type == '$' || type == ';') {
            return new Reply.Bulk(bulk.take());
        }
        String text = Ascii.text(bulk.take());
        if (type == '!') {
            return new Reply.Err(text, true);
        }
        if (text.length() < 4 || text.charAt(3) != ':') {
            throw new ProtocolException("a verbatim string without its format: " + excerpt(text));
        }
        return new Reply.Verbatim(text.substring(0, 3), text.substring(4));
    }

    private @Nullable Reply openAggregate(char type, long count) {
        if (type == '*' && count == -1) {
            return Reply.Nil.ARRAY;
        }
        if (count < 0 || count > Integer.MAX_VALUE) {
            throw new ProtocolException("an element count of " + count + ", outside 0 to " + Integer.MAX_VALUE);
        }
        long size = type == '%' ? 2 * count : type == '|' ? 2 * count + 1 : count;
        return push(new Open(type, size, new ArrayList<>()));
    }

    private @Nullable Reply push(Open aggregate) {
        if (open.size() == MAX_DEPTH) {
            throw new ProtocolException("a reply nested deeper than " + MAX_DEPTH);
        }
        if (aggregate.size == 0) {
            return close(aggregate);
        }
        open.push(aggregate);
        return null;
    }

    private Reply endStream(String rest) {
        Open aggregate = open.pop();
        if (!rest.isEmpty() || (aggregate.type == '%' && aggregate.elements.size() % 2 != 0)) {
            throw new ProtocolException("a streamed aggregate that does not end with a bare dot after whole entries");
        }
        return close(aggregate);
    }

    /** Adds a value to the innermost open aggregate. Returns the whole reply if that completes it. */
    private @Nullable Reply place(Reply value) {
        Reply complete = value;
        while (!open.isEmpty()) {
            Open parent = open.element();
            parent.elements.add(complete);
            if (parent.elements.size() < parent.size) {
                return null;
            }
            complete = close(open.pop());
        }
        return complete;
    }

    private static Reply close(Open aggregate) {
        List<Reply> elements = aggregate.elements;
        return switch (aggregate.type) {
            case '$' -> {
                ByteArrayOutputStream joined = new ByteArrayOutputStream();
                elements.forEach(chunk -> joined.writeBytes(((Reply.Bulk) chunk).bytes()));
                yield new Reply.Bulk(joined.toByteArray());
            }
            case '%' -> new Reply.Map(elements);
            case '~' -> new Reply.Set(elements);
            case '>' -> new Reply.Push(elements);
            case '|' -> {
                Reply value = elements.remove(elements.size() - 1);
                yield new Reply.Attributed(new Reply.Map(elements), value);
            }
            default -> new Reply.Array(elements);
        };
    }

    private static long integer(ByteBuf in, int end) {
        long value = Decimal.parse(in, in.readerIndex() + 1, end);
        if (value == Decimal.INVALID && !text(in, end).equals(Long.toString(value))) {
            throw new ProtocolException("expected an integer, got " + excerpt(text(in, end)));
        }
        return value;
    }

    private static String text(ByteBuf in, int end) {
        return in.toString(in.readerIndex() + 1, end - in.readerIndex() - 1, ISO_8859_1);
    }

    private static String excerpt(String text) {
        return CliQuoting.quote(Ascii.bytes(text.substring(0, Math.min(text.length(), 40))));
    }
}
