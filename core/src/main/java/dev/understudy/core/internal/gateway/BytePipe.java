package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;

/** Passes one channel's bytes to another, and reads no faster than that one takes them. */
final class BytePipe extends ChannelInboundHandlerAdapter {
    private final Channel from;
    private final Channel to;
    private final Outbox outbox;
    private final GatewayMemory.Share share;

    private BytePipe(Channel from, Channel to, GatewayMemory memory) {
        this.from = from;
        this.to = to;
        this.outbox = new Outbox(to);
        this.share = memory.new Share(this::pace);
    }

    static void join(Channel client, Channel server, GatewayMemory memory) {
        if (!client.isActive() || !server.isActive()) {
            Loops.close(client);
            Loops.close(server);
            return;
        }
        new BytePipe(client, server, memory).open();
        new BytePipe(server, client, memory).open();
        client.closeFuture().addListener(closed -> Loops.close(server));
    }

    private void open() {
        from.pipeline().addLast(this);
        to.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelWritabilityChanged(ChannelHandlerContext context) {
                // Mostly the flush that follows takes it all.
                context.executor().execute(BytePipe.this::pace);
            }
        });
        to.closeFuture().addListener(closed -> share.set(0));
        pace();
    }

    private void pace() {
        share.set(to.isActive() ? GatewayMemory.unsent(outbox) : 0);
        from.config().setAutoRead(to.isWritable());
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf in = (ByteBuf) message;
        try {
            outbox.write(in, in.readerIndex(), in.readableBytes());
        } finally {
            in.release();
        }
        pace();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            outbox.whenSent(() -> Loops.shutdownOutput(to));
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        outbox.whenSent(() -> Loops.close(to));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(from);
    }
}
