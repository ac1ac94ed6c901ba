package dev.understudy.core.internal.gateway;

import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What a client has sent. It stays as it came, which is compact, until each command is wanted. */
final class Requests {
    /** A command is held whole, and again as it is sent on, since a node may turn it away. */
    private static final long MAX_COMMAND_BYTES = Runtime.getRuntime().maxMemory() / 4;

    private final RequestDecoder decoder = new RequestDecoder();
    private final Deque<byte[]> unread = new ArrayDeque<>(2);
    private ByteBuf current = Unpooled.EMPTY_BUFFER;
    private long unreadBytes;
    private long commandBytes;

    void add(ByteBuf in) {
        unreadBytes += in.readableBytes();
        unread.add(ByteBufUtil.getBytes(in));
    }

    /**
     * The next command, or null if it has not all arrived.
     *
     * @throws ProtocolException if it is malformed or too large
     */
    byte @Nullable [][] next() {
        while (true) {
            int before = current.readableBytes();
            byte[][] command = decoder.next(current);
            int taken = before - current.readableBytes();
            unreadBytes -= taken;
            commandBytes = command == null ? commandBytes + taken : 0;
            if (!current.isReadable()) {
                current = Unpooled.EMPTY_BUFFER;
            }
            if (commandBytes > MAX_COMMAND_BYTES) {
                throw new ProtocolException(
                        "a command may take a quarter of Understudy's heap, " + MAX_COMMAND_BYTES + " bytes");
            } else if (command != null || unread.isEmpty()) {
                return command;
            }
            ByteBuf more = Unpooled.wrappedBuffer(unread.remove());
            current = current.isReadable() ? Unpooled.copiedBuffer(current, more) : more;
        }
    }

    long bytes() {
        return unreadBytes + commandBytes;
    }
}
