package dev.understudy.resp.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/** Writes commands and replies. A reply is written as a client of the given protocol gets it from Redis. */
public final class RespEncoder {
    /** Where encoded bytes go. */
    public interface Sink {
        /** The buffer to append to. It may be another one after each {@link #string}. */
        ByteBuf buffer();

        /** Appends the body of a string. A sink can keep a large one by reference instead. */
        default void string(byte[] bytes) {
            buffer().writeBytes(bytes);
        }
    }

    private RespEncoder() {}

    public static void writeCommand(byte[][] command, ByteBuf out) {
        Decimal.writeLine(out, '*', command.length);
        for (byte[] argument : command) {
            Decimal.writeLine(out, '$', argument.length);
            Decimal.endLine(out.writeBytes(argument));
        }
    }

    public static byte[] toBytes(Reply reply, Protocol protocol) {
        ByteBuf out = Unpooled.buffer();
        try {
            write(reply, protocol, () -> out);
            return ByteBufUtil.getBytes(out);
        } finally {
            out.release();
        }
    }

    public static void write(Reply original, Protocol protocol, Sink out) {
        Reply reply = outermostAs(original, protocol);
        if (reply instanceof Reply.Bulk bulk) {
            writeString('$', bulk.bytes(), out);
        } else if (reply instanceof Reply.Int integer) {
            Decimal.writeLine(out.buffer(), ':', integer.value());
        } else if (reply instanceof Reply.Status status) {
            writeLine('+', status.text(), out);
        } else if (reply instanceof Reply.Nil nil) {
            writeNil(nil, out);
        } else if (reply instanceof Reply.Aggregate aggregate) {
            writeAggregate(typeOf(aggregate), aggregate, protocol, out);
        } else if (reply instanceof Reply.Err error) {
            writeError(error, out);
        } else if (reply instanceof Reply.Real real) {
            writeLine(',', real.text(), out);
        } else if (reply instanceof Reply.Bool bool) {
            writeLine('#', bool.value() ? "t" : "f", out);
        } else if (reply instanceof Reply.BigInt big) {
            writeLine('(', big.digits(), out);
        } else if (reply instanceof Reply.Verbatim verbatim) {
            writeString('=', Ascii.bytes(verbatim.format() + ':' + verbatim.text()), out);
        } else if (reply instanceof Reply.Attributed attributed) {
            writeAggregate('|', attributed.attributes(), protocol, out);
            write(attributed.value(), protocol, out);
        }
    }

    /** The reply as a client of this protocol decodes it: RESP2 has fewer types, and RESP3 a single null. */
    public static Reply as(Reply original, Protocol protocol) {
        Reply reply = outermostAs(original, protocol);
        if (!(reply instanceof Reply.Aggregate aggregate)) {
            return reply;
        }
        List<Reply> elements = new ArrayList<>(aggregate.elements().size());
        for (Reply element : aggregate.elements()) {
            elements.add(as(element, protocol));
        }
        return aggregate.with(elements);
    }

    /** Errors quote the client's arguments, and a line break in one would end the reply early. */
    public static Reply.Err onOneLine(Reply.Err error) {
        return new Reply.Err(error.text().replace('\r', ' ').replace('\n', ' '));
    }

    private static Reply outermostAs(Reply reply, Protocol protocol) {
        if (protocol == Protocol.RESP3) {
            return reply instanceof Reply.Nil ? Reply.Nil.RESP3 : reply;
        } else if (reply instanceof Reply.Bulk
                || reply instanceof Reply.Int
                || reply instanceof Reply.Status
                || reply instanceof Reply.Array) {
            return reply;
        } else if (reply instanceof Reply.Aggregate aggregate) {
            return new Reply.Array(aggregate.elements());
        } else if (reply instanceof Reply.Real real) {
            return new Reply.Bulk(Ascii.bytes(real.text()));
        } else if (reply instanceof Reply.BigInt big) {
            return new Reply.Bulk(Ascii.bytes(big.digits()));
        } else if (reply instanceof Reply.Verbatim verbatim) {
            return new Reply.Bulk(Ascii.bytes(verbatim.text()));
        } else if (reply instanceof Reply.Bool bool) {
            return Reply.integer(bool.value());
        } else if (reply instanceof Reply.Attributed attributed) {
            return outermostAs(attributed.value(), protocol);
        }
        return reply == Reply.Nil.RESP3 ? Reply.Nil.BULK : reply;
    }

    private static char typeOf(Reply.Aggregate aggregate) {
        if (aggregate instanceof Reply.Array) {
            return '*';
        }
        return aggregate instanceof Reply.Map ? '%' : aggregate instanceof Reply.Set ? '~' : '>';
    }

    private static void writeAggregate(char type, Reply.Aggregate aggregate, Protocol protocol, Sink out) {
        List<Reply> elements = aggregate.elements();
        Decimal.writeLine(out.buffer(), type, aggregate instanceof Reply.Map ? elements.size() / 2 : elements.size());
        for (Reply element : elements) {
            write(element, protocol, out);
        }
    }

    private static void writeNil(Reply.Nil nil, Sink out) {
        switch (nil) {
            case BULK -> writeLine('$', "-1", out);
            case ARRAY -> writeLine('*', "-1", out);
            case RESP3 -> writeLine('_', "", out);
        }
    }

    private static void writeError(Reply.Err error, Sink out) {
        if (error.blob()) {
            writeString('!', Ascii.bytes(error.text()), out);
        } else {
            writeLine('-', onOneLine(error).text(), out);
        }
    }

    private static void writeString(char type, byte[] bytes, Sink out) {
        Decimal.writeLine(out.buffer(), type, bytes.length);
        out.string(bytes);
        Decimal.endLine(out.buffer());
    }

    private static void writeLine(char type, String text, Sink out) {
        ByteBuf buffer = out.buffer();
        buffer.writeByte(type).writeCharSequence(text, ISO_8859_1);
        Decimal.endLine(buffer);
    }
}
