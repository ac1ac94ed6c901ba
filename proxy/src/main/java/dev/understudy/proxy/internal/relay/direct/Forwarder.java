package dev.understudy.proxy.internal.relay.direct;

import dev.understudy.proxy.internal.relay.Backlog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.util.function.Consumer;

/**
 * Passes one channel's bytes on to another. It reads no more while the other has any left to take, so a peer that is slow
 * holds one read's worth of our memory, and the rest stays with the sender as it would without us.
 */
final class Forwarder {
    private final Channel from;
    private final Channel to;
    private final Backlog backlog;
    private final Consumer<Boolean> onPause;
    private long waiting;
    private boolean stopped;

    Forwarder(Channel from, Channel to, Backlog backlog, Consumer<Boolean> onPause) {
        this.from = from;
        this.to = to;
        this.backlog = backlog;
        this.onPause = onPause;
    }

    /** Takes over the buffer. A failed write is not acted on here: the channel's end follows from it. */
    void forward(ByteBuf bytes) {
        int size = bytes.capacity();
        ChannelFuture written = to.writeAndFlush(bytes);
        if (!written.isDone()) {
            addWaiting(size);
            written.addListener(done -> addWaiting(-size));
        }
    }

    /** Reads no more, and runs the action once all that was read has left or failed to. */
    void finish(Runnable then) {
        stopReading();
        to.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(done -> then.run());
    }

    void stopReading() {
        stopped = true;
        from.config().setAutoRead(false);
    }

    private void addWaiting(long bytes) {
        backlog.update(waiting, waiting + bytes);
        waiting += bytes;
        from.config().setAutoRead(waiting == 0 && !stopped);
        onPause.accept(waiting > 0);
    }
}
