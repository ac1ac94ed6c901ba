package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.session.ClientState;
import dev.understudy.proxy.internal.session.SubscriberLog;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import org.jspecify.annotations.Nullable;

/**
 * The connection that a client has to itself, for as long as it is connected. It is the client as the primary knows
 * it: it has the name and the ID, it is what logs in, and when the primary ends it the client is disconnected.
 */
final class OwnConnection extends Upstream {
    private final ClientHandler client;
    private final ClientOutput output;
    private final ClientState state;
    private final SubscriberLog subscriber;
    private boolean tunnel;

    OwnConnection(
            OrderedRelay relay,
            Channel channel,
            CallQueue queue,
            ClientHandler client,
            ClientOutput output,
            ClientState state,
            SubscriberLog subscriber) {
        super(relay, channel, queue);
        this.client = client;
        this.output = output;
        this.state = state;
        this.subscriber = subscriber;
    }

    /** From now on its bytes are passed on without being framed. It must have no call in flight. */
    void becomeTunnel() {
        tunnel = true;
    }

    /** Keeps the primary from timing out a client that is busy, but only on a lane. */
    void keepAlive(long now) {
        if (isIdle() && silentNanos(now) > relay.keepAliveNanos) {
            send(Commands.PING, PendingCommand.then(pong -> client.pump()));
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (tunnel) {
            ByteBuf in = (ByteBuf) message;
            output.forward(in, in.readerIndex(), in.readableBytes());
            in.release();
        } else {
            super.channelRead(context, message);
        }
        if (output.isBehind()) {
            client.pump();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        client.pump();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        client.pumpSoon();
    }

    @Override
    @Nullable
    ClientOutput recipientOf(byte type) {
        if (type == '>') {
            // A lane may be in the middle of a reply to the same client. Then the push is kept until it is whole.
            return state.mayShare() ? null : output;
        }
        // In RESP2 a message looks like any array, and it is delivered even while replies are off.
        return type == '*' && state.isListening() ? output : super.recipientOf(type);
    }

    @Override
    protected boolean isEssential() {
        return recipient() == null || state.subscriptions().awaitsConfirmation();
    }

    @Override
    void dispatch(byte[] frame, @Nullable Reason cut) {
        boolean pushed = state.subscriptions().isPush(frame, state.identity().protocol());
        if ((frame[0] == '>' || isIdle()) && recipient() == null && cut == null) {
            output.interject(frame);
        }
        if (pushed) {
            subscriber.pushed(frame, cut, System.nanoTime());
        }
        boolean answers = !pushed || (cut == null && state.subscriptions().completesCommand(frame));
        if (answers && !isIdle()) {
            complete(frame, cut);
        }
    }

    @Override
    void onClosed() {
        client.disconnect();
    }
}
