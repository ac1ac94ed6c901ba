package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bytes on their way to a client. */
final class ClientOutput {
    private final Channel channel;
    private final Outbox outbox;
    private final List<byte[]> interjections = new ArrayList<>(0);
    private @Nullable Runnable onDrained;
    private boolean midFrame;
    private boolean closing;

    ClientOutput(Channel channel) {
        this.channel = channel;
        this.outbox = new Outbox(channel);
    }

    /** Passes on a piece of a reply. */
    void forward(ByteBuf in, int from, int length) {
        midFrame = true;
        if (!closing) {
            outbox.write(in, from, length);
        }
    }

    void endFrame() {
        midFrame = false;
        if (!interjections.isEmpty()) {
            interjections.forEach(this::interject);
            interjections.clear();
        }
    }

    /** Sends a whole frame, as soon as that does not cut into another. */
    void interject(byte[] frame) {
        if (midFrame) {
            interjections.add(frame);
        } else if (!closing) {
            outbox.write(frame);
        }
    }

    void sendError(String text) {
        interject(RespEncoder.toBytes(new Reply.Err(text), Protocol.RESP2));
    }

    /** Whether the client has left a good deal unread. */
    boolean isBehind() {
        return !channel.isWritable() && channel.isActive() && !closing;
    }

    long unreadBytes() {
        return channel.isActive() ? channel.bytesBeforeWritable() : 0;
    }

    /** Runs the action when the client has caught up or gone. */
    void whenDrained(Runnable action) {
        onDrained = action;
    }

    void checkDrained() {
        Runnable action = onDrained;
        if (action != null && !isBehind()) {
            onDrained = null;
            action.run();
        }
    }

    /** Closes the connection after what has been written. */
    void close() {
        closing = true;
        outbox.whenSent(this::abort);
        checkDrained();
    }

    void abort() {
        Loops.close(channel);
    }
}
