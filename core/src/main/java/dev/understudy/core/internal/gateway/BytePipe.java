package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Loops;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;

/** Passes one channel's bytes to another, and reads no faster than that one takes them. */
@SuppressWarnings("FutureReturnValueIgnored") // With the void promise, a failure goes to the channel's handler.
final class BytePipe extends ChannelInboundHandlerAdapter {
    private final Channel other;

    private BytePipe(Channel other) {
        this.other = other;
    }

    static void join(Channel client, Channel server) {
        if (!client.isActive() || !server.isActive()) {
            Loops.close(client);
            Loops.close(server);
            return;
        }
        client.pipeline().addLast(new BytePipe(server));
        server.pipeline().addLast(new BytePipe(client));
        client.closeFuture().addListener(closed -> Loops.close(server));
        client.config().setAutoRead(true);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
        other.write(bytes, other.voidPromise());
        context.channel().config().setAutoRead(other.isWritable());
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        other.flush();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        other.config().setAutoRead(context.channel().isWritable());
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            other.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> Loops.shutdownOutput(other));
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        other.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(context.channel());
    }
}
