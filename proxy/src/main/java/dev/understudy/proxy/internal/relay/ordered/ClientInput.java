package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A client's commands that have yet to be sent. They wait as bytes, and are decoded only when it is their turn. */
final class ClientInput {
    private static final int MAX_WAITING_BYTES = 64 * 1024;
    private static final int MAX_WHOLE_TRANSACTION = 256;

    private final Channel channel;
    private final CommandTypes types;
    private final RequestDecoder decoder = new RequestDecoder();
    private final Deque<Exchange> decoded = new ArrayDeque<>(2);
    private ByteBuf bytes = Unpooled.EMPTY_BUFFER;
    private boolean starved;
    private boolean ended;
    private @Nullable String error;

    /** @param onLarge is told the length of each large argument, before its bytes are read */
    ClientInput(Channel channel, CommandTypes types, LongConsumer onLarge) {
        this.channel = channel;
        this.types = types;
        decoder.keepOnly(length -> {
            if (LargeRequests.claimOf(length) > 0) {
                onLarge.accept(length);
            }
            return true;
        });
    }

    void add(ByteBuf more) {
        if (ended) {
            more.release();
        } else {
            bytes = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(channel.alloc(), bytes, more);
            starved = false;
        }
    }

    /** Until a client has logged in, Redis holds it to small commands. So do we, or a stranger could fill the heap. */
    void setAuthenticated(boolean authenticated) {
        decoder.setAuthenticated(authenticated);
    }

    @Nullable
    Exchange peek() {
        return decoded.isEmpty() ? decodeNext() : decoded.peek();
    }

    Exchange take() {
        return decoded.remove();
    }

    /** The commands from the MULTI that is next to its EXEC, if they have all arrived and pass the test; else none. */
    List<Exchange> wholeTransaction(Predicate<Exchange> allowed) {
        List<Exchange> commands = new ArrayList<>(decoded);
        for (int i = 1; i < MAX_WHOLE_TRANSACTION; i++) {
            if (i == commands.size()) {
                Exchange more = decodeNext();
                if (more == null) {
                    break;
                }
                commands.add(more);
            }
            Exchange exchange = commands.get(i);
            if (exchange.role() == SessionRole.EXEC && exchange.command().length == 1) {
                return commands.subList(0, i + 1);
            } else if (!allowed.test(exchange)) {
                break;
            }
        }
        return List.of();
    }

    /** Reads on only while little is waiting, and it is allowed to. */
    void throttle(boolean mayRead) {
        if (!bytes.isReadable()) {
            releaseBytes();
        } else if (bytes.refCnt() == 1) {
            bytes.discardSomeReadBytes();
        }
        channel.config().setAutoRead(mayRead && !ended && !isBackedUp());
    }

    /** Whether a reply may let something happen: the next command, or the end. */
    boolean wantsAttention() {
        return ended || !decoded.isEmpty() || bytes.isReadable();
    }

    boolean isBackedUp() {
        return !starved && bytes.readableBytes() >= MAX_WAITING_BYTES;
    }

    /** Nothing more will come. What has come is still sent, as Redis would run it. */
    void end() {
        ended = true;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Forgets what has not been sent. */
    void discard() {
        ended = true;
        decoded.clear();
        releaseBytes();
    }

    /** The error that Redis would give for what follows the last good command, if anything is wrong with it. */
    @Nullable
    String error() {
        return error;
    }

    private @Nullable Exchange decodeNext() {
        try {
            byte[][] command = decoder.next(bytes);
            starved = command == null;
            if (command != null) {
                decoded.add(types.exchange(command));
                return decoded.getLast();
            }
        } catch (ProtocolException e) {
            fail("ERR " + e.getMessage());
        } catch (RequestDecoder.TooLargeException e) {
            fail("OOM the command does not fit in the proxy's heap");
        }
        return null;
    }

    private void fail(String message) {
        error = message;
        ended = true;
        releaseBytes();
    }

    private void releaseBytes() {
        bytes.release();
        bytes = Unpooled.EMPTY_BUFFER;
    }
}
