package dev.understudy.resp.internal;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commands of one connection, as arrays of bulk strings or inline, in fragments of any size. It accepts what
 * Redis accepts, and words its errors as Redis does.
 */
public final class RequestDecoder {
    public static final int MAX_BULK_LENGTH = 512 * 1024 * 1024;
    public static final int MAX_LINE_LENGTH = 64 * 1024;

    private static final int MAX_UNAUTHENTICATED_ARGUMENTS = 10;
    private static final int MAX_UNAUTHENTICATED_BULK_LENGTH = 16 * 1024;
    private static final int PREALLOCATED_ARGUMENTS = 64;
    private static final byte[][] NO_ARGUMENTS = {};

    /** A request was too large to keep. It was read to its end, so the next one can follow. */
    public static final class TooLargeException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final byte[][] outline;
        private final boolean complete;

        TooLargeException(byte[][] outline, boolean complete) {
            super("the request does not fit in the heap", null, false, false);
            this.outline = outline;
            this.complete = complete;
        }

        /** Its first arguments, perhaps none, with the empty string in place of each that was not kept. */
        public byte[][] outline() {
            return outline;
        }

        /** Whether the outline has a place for every argument. */
        public boolean isOutlineComplete() {
            return complete;
        }
    }

    private enum State {
        START,
        BULK_HEADER,
        BULK_BODY,
        COMPLETE
    }

    private final BulkReader bulk = new BulkReader();
    private State state = State.START;
    private byte[][] arguments = NO_ARGUMENTS;
    private int declared;
    private int received;
    private boolean authenticated = true;
    private IntPredicate mayKeep = length -> true;

    /** Once an argument has been left out, how many the outline has a place for. Until then, -1. */
    private int outlined = -1;
    /** How much of an unfinished line is known not to hold its end. */
    private int searched;

    /** Redis holds a client that has yet to authenticate to tighter limits. */
    public void setAuthenticated(boolean authenticated) {
        this.authenticated = authenticated;
    }

    /** Asks before each argument of an array, with its length. A refusal makes the request too large. */
    public void keepOnly(IntPredicate mayKeep) {
        this.mayKeep = mayKeep;
    }

    /**
     * The next command, or null if it has not all arrived. Bytes left in the buffer must be offered again.
     *
     * @throws ProtocolException if the input is malformed
     * @throws TooLargeException if the command does not fit in the heap, or an argument was refused
     */
    public byte @Nullable [][] next(ByteBuf in) {
        while (state != State.COMPLETE) {
            try {
                if (!advance(in)) {
                    return null;
                }
            } catch (OutOfMemoryError e) {
                arguments = NO_ARGUMENTS;
                if (state == State.START) {
                    throw e;
                }
                outlined = 0;
                bulk.discard(true);
            }
        }
        byte[][] command = arguments;
        arguments = NO_ARGUMENTS;
        state = State.START;
        if (outlined >= 0) {
            int places = Math.min(outlined, declared);
            outlined = -1;
            throw new TooLargeException(Arrays.copyOf(command, places), places == declared);
        }
        return command;
    }

    private boolean advance(ByteBuf in) {
        if (!in.isReadable()) {
            return false;
        }
        return switch (state) {
            case START -> in.getByte(in.readerIndex()) == '*' ? readArrayHeader(in) : readInline(in);
            case BULK_HEADER -> readBulkHeader(in);
            case BULK_BODY -> readBulkBody(in);
            case COMPLETE -> true;
        };
    }

    private boolean readInline(ByteBuf in) {
        int newline = in.indexOf(in.readerIndex() + searched, in.writerIndex(), (byte) '\n');
        int length = newline < 0 ? -1 : newline - in.readerIndex();
        searched = newline < 0 ? in.readableBytes() : 0;
        if ((length < 0 ? in.readableBytes() : length) > MAX_LINE_LENGTH) {
            throw new ProtocolException("too big inline request");
        }
        if (length < 0) {
            return false;
        }
        byte[] line = new byte[length];
        in.readBytes(line).skipBytes(1);
        try {
            arguments = CliQuoting.split(line);
        } catch (IllegalArgumentException e) {
            throw new ProtocolException("unbalanced quotes in request");
        }
        state = arguments.length == 0 ? State.START : State.COMPLETE;
        return true;
    }

    private boolean readArrayHeader(ByteBuf in) {
        int end = endOfHeader(in, "too big mbulk count string");
        if (end < 0) {
            return false;
        }
        long count = Decimal.parse(in, in.readerIndex() + 1, end);
        if (count == Decimal.INVALID || count > Integer.MAX_VALUE) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (!authenticated && count > MAX_UNAUTHENTICATED_ARGUMENTS) {
            throw new ProtocolException("unauthenticated multibulk length");
        }
        in.readerIndex(end + 2);
        if (count > 0) {
            declared = (int) count;
            received = 0;
            arguments = new byte[Math.min(declared, PREALLOCATED_ARGUMENTS)][];
            state = State.BULK_HEADER;
        }
        return true;
    }

    private boolean readBulkHeader(ByteBuf in) {
        int end = endOfHeader(in, "too big bulk count string");
        if (end < 0) {
            return false;
        }
        char type = (char) in.getUnsignedByte(in.readerIndex());
        if (type != '$') {
            throw new ProtocolException("expected '$', got '" + type + "'");
        }
        long length = Decimal.parse(in, in.readerIndex() + 1, end);
        if (length < 0 || length > MAX_BULK_LENGTH) {
            throw new ProtocolException("invalid bulk length");
        }
        if (!authenticated && length > MAX_UNAUTHENTICATED_BULK_LENGTH) {
            throw new ProtocolException("unauthenticated bulk length");
        }
        in.readerIndex(end + 2);
        boolean keep = hasPlace() && mayKeep.test((int) length);
        if (!keep && outlined < 0) {
            outlined = Math.max(received, PREALLOCATED_ARGUMENTS);
        }
        bulk.discard(!keep);
        bulk.start((int) length);
        state = State.BULK_BODY;
        return true;
    }

    private boolean readBulkBody(ByteBuf in) {
        if (!bulk.read(in) || in.readableBytes() < 2) {
            return false;
        }
        if (hasPlace()) {
            if (received == arguments.length) {
                arguments = Arrays.copyOf(arguments, (int) Math.min(declared, 2L * received));
            }
            arguments[received] = bulk.take();
        }
        in.skipBytes(2); // Redis does not check that these two are CR and LF.
        state = ++received == declared ? State.COMPLETE : State.BULK_HEADER;
        return true;
    }

    private boolean hasPlace() {
        return outlined < 0 || received < outlined;
    }

    /** The index of the header's CR once a byte follows it, or else -1. */
    private int endOfHeader(ByteBuf in, String tooLong) {
        int limit = in.writerIndex();
        for (int i = in.readerIndex() + searched; i < limit; i++) {
            if (in.getByte(i) == '\r') {
                searched = 0;
                return i + 1 < limit ? i : -1;
            }
        }
        searched = in.readableBytes();
        if (searched > MAX_LINE_LENGTH) {
            throw new ProtocolException(tooLong);
        }
        return -1;
    }
}
