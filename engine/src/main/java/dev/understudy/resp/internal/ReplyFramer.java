package dev.understudy.resp.internal;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Finds where each reply of one connection ends, without decoding it. It leaves no bytes behind,
 * so a reply of any size can be passed on piece by piece. It checks only what it needs to find the end.
 */
public final class ReplyFramer {
    private static final int CRLF_LENGTH = 2;
    private static final byte NONE = 0;

    /** The values still to come in this reply. Nesting does not matter: an aggregate just adds its elements. */
    private long values;

    private long bodyLeft;
    private byte type = NONE;
    private boolean sized;
    private boolean negative;
    private long size;
    private boolean streamed;
    private boolean inStreamedString;
    private boolean plain = true;

    /** For each streamed aggregate that is open, the values that were still to come when it began. */
    private final Deque<Long> outer = new ArrayDeque<>(0);

    /**
     * Consumes bytes up to the end of the current reply, and says whether it got there.
     *
     * @throws ProtocolException if the input is not RESP
     */
    public boolean advance(ByteBuf in) {
        int index = in.readerIndex();
        int limit = in.writerIndex();
        if (hasEnded()) {
            plain = true;
        }
        values = Math.max(values, 1);
        while (index < limit && !hasEnded()) {
            values = Math.max(values, 1);
            if (bodyLeft > 0) {
                int skipped = (int) Math.min(bodyLeft, limit - index);
                index += skipped;
                bodyLeft -= skipped;
                values -= bodyLeft == 0 ? 1 : 0;
            } else {
                accept(in.getByte(index++));
            }
        }
        in.readerIndex(index);
        return hasEnded();
    }

    /** Whether the reply has no attribute and nothing streamed in it, as far as it has been read. */
    public boolean isPlain() {
        return plain;
    }

    private boolean hasEnded() {
        return values == 0 && outer.isEmpty();
    }

    private void accept(byte next) {
        if (type == NONE) {
            startLine(next);
        } else if (next == '\n') {
            endLine();
        } else if (sized && next != '\r') {
            addDigit(next);
        }
    }

    private void startLine(byte first) {
        boolean inPlace = inStreamedString ? first == ';' : first != ';' && (first != '.' || !outer.isEmpty());
        sized = switch (inPlace ? first : NONE) {
            case '$', '!', '=', '*', '%', '~', '>', '|', ';' -> true;
            case '+', '-', ':', '_', ',', '#', '(', '.' -> false;
            default -> throw new ProtocolException("no reply starts with " + CliQuoting.quote(new byte[] {first}));
        };
        type = first;
        streamed = false;
        negative = false;
        size = 0;
    }

    private void addDigit(byte digit) {
        if (digit == '-') {
            negative = true;
        } else if (digit == '?' && (type == '$' || type == '*' || type == '%' || type == '~')) {
            streamed = true;
        } else if (digit >= '0' && digit <= '9' && size <= Integer.MAX_VALUE) {
            size = size * 10 + (digit - '0');
        } else {
            throw new ProtocolException("a length that is no number, or above " + Integer.MAX_VALUE);
        }
    }

    private void endLine() {
        plain &= !streamed && type != '|';
        if (streamed) {
            startStream();
        } else if (type == '.') {
            values = outer.pop() - 1;
        } else if (!sized || negative) {
            values--;
        } else {
            switch (type) {
                case '$', '!', '=' -> bodyLeft = size + CRLF_LENGTH;
                case ';' -> startChunk();
                case '%' -> values += 2 * size - 1;
                case '|' -> values += 2 * size; // The value that the attributes describe is still to come.
                default -> values += size - 1;
            }
        }
        type = NONE;
    }

    private void startStream() {
        if (type == '$') {
            inStreamedString = true;
        } else if (outer.size() == ReplyDecoder.MAX_DEPTH) {
            throw new ProtocolException("a streamed reply nested deeper than " + ReplyDecoder.MAX_DEPTH);
        } else {
            outer.push(values);
            values = 0;
        }
    }

    /** A chunk counts as one more value, and the empty one ends the string. */
    private void startChunk() {
        inStreamedString = size > 0;
        values += inStreamedString ? 1 : -1;
        bodyLeft = inStreamedString ? size + CRLF_LENGTH : 0;
    }
}
