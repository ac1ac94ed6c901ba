package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.proxy.internal.relay.Backlog;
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
    private final Backlog backlog;
    private final Runnable onCaughtUp;
    private long unsent;
    private boolean behind;
    private boolean midFrame;
    private boolean closing;

    ClientOutput(Channel channel, Backlog backlog, Runnable onCaughtUp) {
        this.channel = channel;
        this.backlog = backlog;
        this.onCaughtUp = onCaughtUp;
        this.outbox = new Outbox(channel, gone -> addUnsent(-gone));
    }

    /** Passes on a piece of a reply. */
    void forward(ByteBuf in, int from, int length) {
        midFrame = true;
        if (!closing) {
            addUnsent(length);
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
            addUnsent(frame.length);
            outbox.write(frame);
        }
    }

    void sendError(String text) {
        interject(RespEncoder.toBytes(new Reply.Err(text), Protocol.RESP2));
    }

    /** Whether the client has left a good deal unread. */
    boolean isBehind() {
        return behind && !closing;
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

    private void addUnsent(int bytes) {
        backlog.update(unsent, unsent + bytes);
        unsent += bytes;
        if (behind && unsent == 0) {
            onCaughtUp.run();
        }
        behind = unsent > (behind ? 0 : backlog.share());
    }
}
