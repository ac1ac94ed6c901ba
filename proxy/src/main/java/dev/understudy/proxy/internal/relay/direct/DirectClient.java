package dev.understudy.proxy.internal.relay.direct;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.relay.RelayedClient;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A client that is waiting for its connection to the primary, or has it. */
public final class DirectClient extends ChannelInboundHandlerAdapter implements RelayedClient {
    private final Relay relay;
    private final Channel client;

    /** A TLS handshake reads the socket even if told not to, so a first command can come before the connection. */
    private final List<ByteBuf> early = new ArrayList<>(0);

    private volatile @Nullable DirectConnection connection;
    private boolean inputEnded;
    private boolean aborted;

    public DirectClient(Relay relay, Channel client) {
        this.relay = relay;
        this.client = client;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        relay.add(this);
        relay.dial(context.channel(), this::start, failure -> {
            early.forEach(ByteBuf::release);
            early.clear();
            client.writeAndFlush(Unpooled.wrappedBuffer(FrameReader.error(UNREACHABLE)))
                    .addListener(ChannelFutureListener.CLOSE);
            client.closeFuture().addListener(closed -> relay.remove(this));
        });
    }

    private void start(Channel primary, CallQueue queue) {
        DirectConnection started = new DirectConnection(relay, client, primary, queue, () -> relay.remove(this));
        connection = started;
        early.forEach(started::fromClient);
        early.clear();
        if (aborted) {
            started.abort();
        } else if (inputEnded) {
            started.clientEnded();
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (connection == null) {
            early.add((ByteBuf) message);
        } else {
            connection.fromClient((ByteBuf) message);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            channelInactive(context);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        inputEnded = true;
        if (connection != null) {
            connection.clientEnded();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(client);
    }

    @Override
    public void endInput() {
        inputEnded = true;
        if (connection != null) {
            connection.drain();
        }
    }

    @Override
    public void abort() {
        aborted = true;
        Loops.close(client);
        if (connection != null) {
            connection.abort();
        }
    }

    @Override
    public void tick(long now) {
        if (connection != null) {
            connection.tick(now);
        }
    }
}
