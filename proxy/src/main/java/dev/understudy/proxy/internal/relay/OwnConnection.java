package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.Commands;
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
    private boolean tunnel;

    OwnConnection(Relay relay, Channel channel, ClientHandler client, ClientOutput output, ClientState state) {
        super(relay, channel);
        this.client = client;
        this.output = output;
        this.state = state;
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
        // In RESP2 a message looks like any array, and it is delivered even while replies are off.
        return type == '*' && state.isListening() ? output : super.recipientOf(type);
    }

    /** A push may come while a lane is in the middle of a reply to the same client, so it is kept until it is whole. */
    @Override
    protected int onStart(byte type) {
        int limit = super.onStart(type);
        return type == '>' ? Integer.MAX_VALUE - 8 : limit;
    }

    @Override
    void dispatch(byte[] frame, boolean whole) {
        boolean pushed = state.subscriptions().isPush(frame, state.identity().protocol());
        if ((frame[0] == '>' || isIdle()) && recipient() == null) {
            output.interject(frame);
        }
        boolean answers = !pushed || (whole && state.subscriptions().completesCommand(frame));
        if (answers && !isIdle()) {
            complete(frame, whole);
        }
    }

    @Override
    void onClosed() {
        client.disconnect();
    }
}
