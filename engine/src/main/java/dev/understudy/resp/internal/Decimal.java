package dev.understudy.resp.internal;

import io.netty.buffer.ByteBuf;

/** The lengths in RESP headers, read and written without a string in between. */
final class Decimal {
    /** Stands for text that is no number. No header may hold this value either. */
    static final long INVALID = Long.MIN_VALUE;

    private static final int CRLF = '\r' << 8 | '\n';

    private Decimal() {}

    /** The number in {@code [from, to)}, spelled as Redis demands: no plus sign, no leading zero, no "-0". */
    static long parse(ByteBuf in, int from, int to) {
        boolean negative = from < to && in.getByte(from) == '-';
        int first = negative ? from + 1 : from;
        if (first == to || (in.getByte(first) == '0' && to - from > 1)) {
            return INVALID;
        }
        long value = 0;
        for (int i = first; i < to; i++) {
            int digit = in.getByte(i) - '0';
            if (digit < 0 || digit > 9 || value > (Long.MAX_VALUE - digit) / 10) {
                return INVALID;
            }
            value = value * 10 + digit;
        }
        return negative ? -value : value;
    }

    /** Writes a line such as {@code $12\r\n}. */
    static void writeLine(ByteBuf out, char type, long value) {
        if (value >= 0 && value < 10) {
            out.writeInt(type << 24 | ('0' + (int) value) << 16 | CRLF);
            return;
        }
        out.writeByte(type);
        if (value < 0) {
            out.writeBytes(Ascii.bytes(value));
        } else {
            writeDigits(out, value);
        }
        endLine(out);
    }

    static void endLine(ByteBuf out) {
        out.writeShort(CRLF);
    }

    private static void writeDigits(ByteBuf out, long value) {
        if (value >= 10) {
            writeDigits(out, value / 10);
        }
        out.writeByte('0' + (int) (value % 10));
    }
}
