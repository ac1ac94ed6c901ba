package dev.understudy.core.internal.wire;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** Looks up a server's name, connects, and shakes hands if it speaks TLS, all without blocking the event loop. */
record SocketDialer(Endpoint endpoint, Consumer<ChannelConfig> configure, HostLookup lookup) implements Dialer {
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The last stage fails only if the loop has stopped.
    public Future<Channel> dial(EventLoop loop) {
        Promise<Channel> ready = loop.newPromise();
        if (endpoint.isUnixSocket()) {
            connect(
                    new Bootstrap().channel(NioDomainSocketChannel.class).group(loop),
                    UnixDomainSocketAddress.of(endpoint.host()),
                    ready);
            return ready;
        }
        Bootstrap tcp = new Bootstrap()
                .channel(NioSocketChannel.class)
                .group(loop)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.SO_KEEPALIVE, true);
        lookup.find(endpoint.host())
                .orTimeout(CONNECT_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .whenCompleteAsync(
                        (address, failure) -> {
                            if (failure == null) {
                                connect(tcp, new InetSocketAddress(address, endpoint.port()), ready);
                            } else {
                                ready.setFailure(
                                        new UnknownHostException("cannot find the address of " + endpoint.host()));
                            }
                        },
                        loop);
        return ready;
    }

    private void connect(Bootstrap bootstrap, SocketAddress address, Promise<Channel> ready) {
        ChannelFuture connecting = bootstrap
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void handlerAdded(ChannelHandlerContext context) {
                        configure.accept(context.channel().config());
                    }

                    @Override
                    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                        // Until the channel has been handed over, the future tells of its failure.
                        if (ready.isSuccess()) {
                            context.fireExceptionCaught(cause);
                        }
                    }
                })
                .connect(address);
        connecting.addListener(connected -> {
            Tls tls = endpoint.tls();
            if (tls == null || !connected.isSuccess()) {
                relay(connected, connecting.channel(), ready);
            } else {
                SslHandler handler = new SslHandler(clientEngine(tls));
                connecting.channel().pipeline().addFirst(handler);
                handler.handshakeFuture().addListener(secured -> relay(secured, connecting.channel(), ready));
            }
        });
    }

    private SSLEngine clientEngine(Tls tls) {
        SSLEngine engine = tls.context().createSSLEngine(tls.nameFor(endpoint.host()), endpoint.port());
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        engine.setSSLParameters(parameters);
        return engine;
    }

    private static void relay(Future<?> step, Channel channel, Promise<Channel> ready) {
        if (step.isSuccess()) {
            ready.setSuccess(channel);
        } else {
            ready.setFailure(step.cause());
        }
    }
}
