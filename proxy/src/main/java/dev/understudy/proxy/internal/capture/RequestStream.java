package dev.understudy.proxy.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the commands in what one client sent, where bytes may be missing at the start and in between. */
final class RequestStream {
    /** A command as clients write it, with a name that a command may have. */
    private static final Pattern COMMAND =
            Pattern.compile("\\*[1-9]\\d{0,8}\r\n\\$\\d\\d?\r\n([A-Za-z][\\w.-]{1,63})\r\n");

    /** The first word of a line that is no HTTP request, though that too may begin with GET. */
    private static final Pattern INLINE = Pattern.compile("\\s*(\\w+)(?![^\n]* HTTP/)\\s");

    private static final Pattern TLS_RECORD = Pattern.compile("[\\x16\\x17]\\x03[\\x01-\\x04]");

    private enum State {
        /** At the connection's first byte. */
        START,
        IN_STEP,
        /** Looking for the start of a command. */
        SEARCHING,
        /** It is not Redis's protocol, or not in the clear. */
        UNREADABLE
    }

    private final Traffic traffic;
    private final Shortfall shortfall;
    private final boolean fromStart;
    private State state;
    private RequestDecoder decoder = newDecoder();

    /** The start of a line whose end is still to come. */
    private ByteBuf leftOver = Unpooled.EMPTY_BUFFER;

    private long argumentBytes;
    private boolean carriedCommands;

    // What has been neither a command nor counted. Other protocols' losses are of no interest, so counting waits.
    private long unused;
    private long skipped;
    private long lost;

    RequestStream(Traffic traffic, Shortfall shortfall, boolean fromStart) {
        this.traffic = traffic;
        this.shortfall = shortfall;
        this.fromStart = fromStart;
        state = fromStart ? State.START : State.SEARCHING;
    }

    /** Whether the bytes begin with one of Redis's own commands, or with TLS, which either end may be taken to send. */
    static boolean seemsFromClient(ByteBuffer bytes) {
        String text = Unpooled.wrappedBuffer(bytes).toString(ISO_8859_1);
        Matcher command = COMMAND.matcher(text);
        return (command.lookingAt() && isKnown(command.group(1)))
                || TLS_RECORD.matcher(text).lookingAt();
    }

    boolean carriedCommands() {
        return carriedCommands;
    }

    void read(ByteBuffer bytes, long micros) {
        if (state == State.UNREADABLE) {
            return;
        }
        ByteBuf in = Unpooled.wrappedBuffer(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
        shortfall.captured(in.readableBytes());
        unused += in.readableBytes();
        if (leftOver.isReadable()) {
            in = Unpooled.copiedBuffer(leftOver, in);
        }
        if (state != State.IN_STEP && !carriedCommands) {
            identify(in.toString(ISO_8859_1));
        }
        while (state != State.UNREADABLE && (state == State.IN_STEP || search(in)) && readCommand(in, micros)) {
            // Each turn takes a command.
        }
        leftOver = state == State.IN_STEP && in.isReadable() ? Unpooled.copiedBuffer(in) : Unpooled.EMPTY_BUFFER;
    }

    void lose(long bytes) {
        if (state != State.UNREADABLE) {
            lost += bytes;
            loseStep();
        }
    }

    void close() {
        if (state != State.UNREADABLE) {
            // A command that the end of the capture has cut is no loss.
            skipped += state == State.SEARCHING ? unused : 0;
            countLosses();
        }
        if (carriedCommands) {
            traffic.left(this);
        }
        state = State.UNREADABLE;
        decoder = newDecoder();
        leftOver = Unpooled.EMPTY_BUFFER;
    }

    private void identify(String text) {
        if (TLS_RECORD.matcher(text).lookingAt()) {
            shortfall.add(Shortfall.Kind.TLS, 1);
            state = State.UNREADABLE;
        } else if (state == State.START) {
            Matcher inline = INLINE.matcher(text);
            boolean redis = text.stripLeading().startsWith("*")
                    || text.isBlank()
                    || (inline.lookingAt() && isKnown(inline.group(1)));
            shortfall.add(Shortfall.Kind.OTHER_PROTOCOL, redis ? 0 : 1);
            state = redis ? State.IN_STEP : State.UNREADABLE;
        }
    }

    private static boolean isKnown(String name) {
        return Traits.named(name).family() != Family.UNKNOWN;
    }

    /** Skips to the next command, if one starts in these bytes. */
    private boolean search(ByteBuf in) {
        Matcher command = COMMAND.matcher(in.toString(ISO_8859_1));
        if (!command.find()) {
            return false;
        }
        in.skipBytes(command.start());
        skipped += unused - in.readableBytes();
        unused = in.readableBytes();
        state = State.IN_STEP;
        return true;
    }

    /** False if more bytes are needed. */
    private boolean readCommand(ByteBuf in, long micros) {
        try {
            byte[][] command = decoder.next(in);
            if (command == null) {
                return false;
            }
            if (!carriedCommands) {
                carriedCommands = true;
                shortfall.add(Shortfall.Kind.JOINED_LATE, fromStart ? 0 : 1);
            }
            countLosses();
            traffic.command(new RecordedCommand(micros, this, RecordedCommand.UNTOLD, null, command, List.of()));
        } catch (RequestDecoder.TooLargeException e) {
            shortfall.add(Shortfall.Kind.TOO_LARGE, 1);
        } catch (ProtocolException e) {
            in.skipBytes(Math.min(1, in.readableBytes()));
            loseStep();
            return true;
        }
        unused = in.readableBytes();
        argumentBytes = 0;
        return true;
    }

    private void loseStep() {
        if (state == State.IN_STEP && carriedCommands) {
            traffic.interrupted(this);
        }
        state = State.SEARCHING;
        decoder = newDecoder();
        leftOver = Unpooled.EMPTY_BUFFER;
        argumentBytes = 0;
    }

    private void countLosses() {
        if (lost + skipped > 0) {
            shortfall.add(Shortfall.Kind.LOST_BYTES, lost);
            shortfall.add(Shortfall.Kind.SKIPPED_BYTES, skipped);
            lost = 0;
            skipped = 0;
        }
    }

    private RequestDecoder newDecoder() {
        RequestDecoder fresh = new RequestDecoder();
        fresh.keepOnly(length -> (argumentBytes += length + Long.BYTES) <= RecordedCommand.MAX_BYTES);
        return fresh;
    }
}
