package dev.understudy.core.internal.wire;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.Transport;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;

/** Starting and stopping an event loop, timers on it, and the ends of its channels. */
@SuppressWarnings(
        "FutureReturnValueIgnored") // Closing cannot fail in a way that matters, and timers end with the loop.
public final class Loops {
    private static final int STOP_SECONDS = 2;

    private Loops() {}

    /**
     * One thread with an event loop, on the JDK's selectors. Netty's native transport will not do for a relay: it reads
     * all that a peer sent before hanging up, whether or not we have room, and can then no longer wait to write to it.
     */
    public static EventLoop start(String name) {
        return new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory(name, true), NioIoHandler.newFactory())
                .next();
    }

    public static void stop(EventLoop loop) {
        loop.parent().shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    /**
     * Listens on the loop, and hands each client to {@code serve}.
     *
     * @param options a bootstrap with the caller's socket options
     * @throws CannotRunException if the address cannot be had. Its message begins with {@code otherwise}
     */
    public static Channel listen(
            EventLoop loop,
            ServerBootstrap options,
            InetSocketAddress address,
            String otherwise,
            Consumer<Channel> serve) {
        ChannelFuture binding = options.group(loop)
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel client) {
                        serve.accept(client);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!binding.isSuccess()) {
            throw new CannotRunException(otherwise + ": " + Transport.reasonFor(binding.cause()), binding.cause());
        }
        return binding.channel();
    }

    public static void after(EventLoop loop, long millis, Runnable task) {
        loop.schedule(task, millis, TimeUnit.MILLISECONDS);
    }

    public static void every(EventLoop loop, long millis, Runnable task) {
        loop.scheduleWithFixedDelay(task, millis, millis, TimeUnit.MILLISECONDS);
    }

    /** Peers reset connections and send nonsense every day. Anything else is our fault, and must not pass unseen. */
    public static boolean reportIfOurs(Throwable cause) {
        boolean ours = !(cause instanceof IOException
                || cause instanceof ProtocolException
                || cause.getCause() instanceof SSLException);
        if (ours) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, cause);
        }
        return ours;
    }

    public static void close(Channel channel) {
        channel.close();
    }

    public static void shutdownOutput(Channel channel) {
        ((DuplexChannel) channel).shutdownOutput();
    }
}
