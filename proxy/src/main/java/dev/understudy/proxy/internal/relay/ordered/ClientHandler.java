package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.relay.RelayedClient;
import dev.understudy.proxy.internal.session.ClientState;
import dev.understudy.proxy.internal.session.EntryBuilder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import org.jspecify.annotations.Nullable;

/** A client's connection: its events, and how it ends. What is sent where is the {@link ClientDispatcher}'s affair. */
final class ClientHandler extends ChannelInboundHandlerAdapter implements RelayedClient {
    private final OrderedRelay relay;
    private final Channel channel;
    private final ClientInput input;
    private final ClientOutput output;
    private @Nullable OwnConnection own;
    private @Nullable ClientDispatcher dispatcher;
    private boolean disconnected;
    private boolean pumpScheduled;

    ClientHandler(OrderedRelay relay, Channel channel) {
        this.relay = relay;
        this.channel = channel;
        this.input = new ClientInput(channel, relay.observers.types(), bytes -> relay.largeRequests.claim(this, bytes));
        this.output = new ClientOutput(channel, relay.backlog, this::pumpSoon);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        relay.base.add(this);
        relay.base.dial(context.channel(), this::start, failure -> {
            output.sendError(UNREACHABLE);
            disconnect();
        });
    }

    private void start(Channel upstream, CallQueue queue) {
        if (disconnected) {
            Loops.close(upstream);
            return;
        }
        ClientState session = new ClientState();
        EntryBuilder entries = new EntryBuilder(relay.observers, session);
        own = new OwnConnection(relay, upstream, queue, this, output, session, entries.subscriber());
        own.open();
        dispatcher = new ClientDispatcher(relay, this, input, output, own, session, entries);
        pump();
    }

    /** Sends what can be sent, and sets how fast to read on either side. Called whenever either may have changed. */
    void pump() {
        if (disconnected || dispatcher == null || own == null) {
            return;
        }
        dispatcher.sendWhatCanGo();
        if (input.hasEnded() && dispatcher.windDown()) {
            String error = input.error();
            if (error != null) {
                output.sendError(error);
            }
            disconnect();
            return;
        }
        input.throttle(relay.largeRequests.mayRead(this));
        // A client may write its whole pipeline before it reads. Were we to wait for it, it would wait for us.
        own.setPaused(output.isBehind() && !(input.isBackedUp() && !relay.backlog.isFull()));
    }

    /** For events that can come in the middle of a write. */
    void pumpSoon() {
        if (!pumpScheduled) {
            pumpScheduled = true;
            relay.loop.execute(() -> {
                pumpScheduled = false;
                output.checkDrained();
                pump();
            });
        }
    }

    @Override
    public void tick(long now) {
        if (dispatcher != null) {
            dispatcher.tick(now);
        }
    }

    @Override
    public void endInput() {
        input.end();
        pumpSoon();
    }

    /** Sends nothing more. Commands in flight on a lane are still journaled when their replies come. */
    void disconnect() {
        if (disconnected) {
            return;
        }
        disconnected = true;
        output.close();
        if (dispatcher != null && own != null) {
            dispatcher.stop();
            own.close();
        }
        input.discard();
        relay.largeRequests.release(this, Long.MAX_VALUE);
        channel.closeFuture().addListener(closed -> relay.base.remove(this));
    }

    @Override
    public void abort() {
        disconnect();
        output.abort();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        input.add((ByteBuf) message);
        pump();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            endInput();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        endInput();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (Loops.reportIfOurs(cause)) {
            disconnect();
        }
        output.abort();
    }
}
