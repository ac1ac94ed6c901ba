package dev.understudy.proxy.internal.relay.direct;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.relay.ObserverLoop;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.session.ConnectionObserver;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.function.ObjLongConsumer;

/**
 * A client joined to its own connection to the primary. Bytes and hang-ups pass both ways, and nothing that goes wrong in
 * the {@link ConnectionObserver} that watches them can stop that.
 */
final class DirectConnection extends ChannelInboundHandlerAdapter {
    private final Channel client;
    private final Channel primary;

    private final ObserverLoop observing;
    private final ConnectionObserver observer;
    private final Forwarder requests;
    private final Forwarder replies;
    private final Runnable onEnd;
    private final boolean asksForScripts;
    private boolean draining;
    private boolean hungUp;
    private boolean ended;

    DirectConnection(Relay relay, Channel client, Channel primary, CallQueue queue, Runnable onEnd) {
        this.client = client;
        this.primary = primary;

        this.onEnd = onEnd;
        this.asksForScripts = relay.observers().types().asksForScripts();
        observing = relay.observing();
        observer = new ConnectionObserver(relay.observers(), queue);
        requests = new Forwarder(client, primary, relay.backlog(), paused -> {});
        replies = new Forwarder(
                primary, client, relay.backlog(), paused -> observing.execute(() -> observer.setPaused(paused)));
        // When a write fails, the primary's last words may still be unread.
        primary.config().setAutoClose(false);
        primary.pipeline().addLast(this);
        client.config().setAutoRead(true);
    }

    void fromClient(ByteBuf bytes) {
        if (hungUp || draining || ended) {
            bytes.release();
        } else if (asksForScripts) {
            observe(bytes, System.nanoTime(), observer::fromClientAskingForScripts);
            requests.forward(bytes);
        } else {
            pass(bytes, requests, observer::fromClient);
        }
    }

    /** Passes the hang-up on. The primary then closes the connection, and until it has we still learn what it did. */
    void clientEnded() {
        if (!hungUp && !ended) {
            hungUp = true;
            requests.finish(() -> Loops.shutdownOutput(primary));
        }
    }

    /** Reads no more commands, and hangs up once those that were sent are answered. */
    void drain() {
        draining = true;
        requests.stopReading();
        hangUpIfDrained();
    }

    void abort() {
        Loops.close(primary);
    }

    void tick(long now) {
        observer.tick(now);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        pass((ByteBuf) message, replies, observer::fromPrimary);

        hangUpIfDrained();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        ended = true;
        Reason reason = hungUp ? Reason.ABANDONED : Reason.PRIMARY_DOWN;
        long now = System.nanoTime();
        observing.execute(() -> observer.end(reason, now));
        replies.finish(() -> Loops.close(client));
        client.closeFuture().addListener(closed -> onEnd.run());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(primary);
    }

    private void hangUpIfDrained() {
        if (draining) {
            observing.execute(() -> {
                if (!observer.awaitsReply()) {
                    client.eventLoop().execute(this::clientEnded);
                }
            });
        }
    }

    /** The bytes leave before they are looked at. No other event comes between, so what is learned of the order holds. */
    private void pass(ByteBuf bytes, Forwarder forwarder, ObjLongConsumer<ByteBuf> reader) {
        long now = System.nanoTime();
        byte[] copy = ByteBufUtil.getBytes(bytes);
        forwarder.forward(bytes);
        observing.execute(() -> observe(Unpooled.wrappedBuffer(copy), now, reader), copy.length);
    }

    private void observe(ByteBuf bytes, long now, ObjLongConsumer<ByteBuf> reader) {
        try {
            reader.accept(bytes, now);
        } catch (RuntimeException | OutOfMemoryError e) {
            Loops.reportIfOurs(e);
            observer.giveUp();
        }
    }
}
