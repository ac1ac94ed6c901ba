package dev.understudy.engine.internal.net;

import dev.understudy.engine.internal.config.OutputLimit;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.Memory;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** A client on TCP. */
final class SocketConnection extends Connection {
    /** Whatever the settings allow, one client that does not read must not take the memory of all. */
    private static final long MAX_COPIED_OUTPUT = Runtime.getRuntime().maxMemory() / 4;
    /** Output limits are looked at each time this much more has been queued. */
    private static final int LIMIT_CHECK_STEP = 16 * 1024;

    private static final long WITHIN_SOFT_LIMIT = -1;

    private enum State {
        OPEN,
        CLOSING,
        CLOSED
    }

    private final Channel channel;
    private final Input input = new Input();
    private final Output output;
    private State state = State.OPEN;
    private boolean flushScheduled;
    private long nextLimitCheck = LIMIT_CHECK_STEP;
    private long overSoftLimitSince = WITHIN_SOFT_LIMIT;

    private SocketConnection(EngineLoop loop, Channel channel) {
        super(loop);
        this.channel = channel;
        this.output = new Output(channel);
    }

    static void attach(EngineLoop loop, Channel channel) {
        SocketConnection connection = new SocketConnection(loop, channel);
        channel.pipeline().addLast(connection.new Events());
        connection.open();
    }

    @Override
    byte @Nullable [][] nextCommand(Client client) {
        try {
            return input.next(client.database(), server.isAuthenticated(client));
        } catch (ProtocolException e) {
            client.closeAfterReply();
            server.dispatcher().reject(client, null, new Reply.Err("ERR " + e.getMessage()));
        } catch (RequestDecoder.TooLargeException e) {
            server.dispatcher().reject(client, null, Memory.OUT_OF_HEAP);
            resume();
        }
        return null;
    }

    @Override
    void execute(Client client, byte[][] command) {
        server.receive(client, command);
    }

    @Override
    void releaseInput() {
        input.release();
    }

    @Override
    public void send(Reply reply, Protocol protocol) {
        if (state != State.OPEN) {
            return;
        }
        try {
            RespEncoder.write(reply, protocol, output);
        } catch (OutOfMemoryError e) {
            close(false); // Half a reply has been queued, and nothing can follow that.
            return;
        }
        if (output.size() >= nextLimitCheck && isOverOutputLimit()) {
            close(false);
        }
        scheduleFlush();
    }

    /** Hands the queued replies to the socket. */
    void flush() {
        flushScheduled = false;
        if (state == State.CLOSED) {
            return;
        }
        output.drain();
        if (output.size() > 0) {
            return;
        }
        nextLimitCheck = LIMIT_CHECK_STEP;
        overSoftLimitSince = WITHIN_SOFT_LIMIT;
        if (state == State.CLOSING) {
            state = State.CLOSED;
            var unused = channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        }
    }

    @Override
    public void close(boolean afterReplies) {
        Client client = client();
        if (client != null) {
            client.closeAfterReply();
            resume();
        }
        if (!afterReplies) {
            state = State.CLOSED;
            output.discard();
            var unused = channel.close();
        } else if (state == State.OPEN) {
            state = State.CLOSING;
            scheduleFlush();
        }
    }

    @Override
    public String address() {
        return format(channel.remoteAddress());
    }

    @Override
    public String localAddress() {
        return format(channel.localAddress());
    }

    @Override
    public long unsentBytes() {
        return output.size();
    }

    private boolean isOverOutputLimit() {
        Client client = client();
        OutputLimit limit = OutputLimit.of(server.config(), client != null && client.isSubscriber());
        long size = output.size();
        long now = server.keyspace().now();
        nextLimitCheck = size + LIMIT_CHECK_STEP;
        if (limit.soft() == 0 || size < limit.soft()) {
            overSoftLimitSince = WITHIN_SOFT_LIMIT;
        } else if (overSoftLimitSince == WITHIN_SOFT_LIMIT) {
            overSoftLimitSince = now;
        } else if (now - overSoftLimitSince > limit.softSeconds() * 1000) {
            return true;
        }
        return (limit.hard() > 0 && size >= limit.hard()) || output.copiedSize() > MAX_COPIED_OUTPUT;
    }

    private void scheduleFlush() {
        if (!flushScheduled) {
            flushScheduled = true;
            loop.scheduleFlush(this);
        }
    }

    private static String format(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress inet ? NetUtil.toSocketAddressString(inet) : "?:0";
    }

    private final class Events extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object bytes) {
            input.add((ByteBuf) bytes, context.alloc());
            if (input.undecodedBytes() > server.config().number(Setting.CLIENT_QUERY_BUFFER_LIMIT)) {
                close(false);
            }
            resume();
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            if (channel.isWritable()) {
                scheduleFlush();
            }
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof ChannelInputShutdownEvent) {
                endInput();
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            state = State.CLOSED;
            output.discard();
            endInput();
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            var unused = context.close(); // A reset by the client, or no memory for its bytes: only it is affected.
        }
    }
}
