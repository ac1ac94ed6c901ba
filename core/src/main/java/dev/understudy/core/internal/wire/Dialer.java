package dev.understudy.core.internal.wire;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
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
import java.net.UnixDomainSocketAddress;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** How a server is reached. Every connection of the data path is made here, and knows no address itself. */
@FunctionalInterface
public interface Dialer {
    int CONNECT_TIMEOUT_MILLIS = 5000;

    /** Connects, and succeeds once the channel can carry commands. It does not log in. */
    Future<Channel> dial(EventLoop loop);

    /** One fixed server, over TLS with its certificate and name verified if the endpoint says so. */
    static Dialer of(Endpoint endpoint) {
        return loop -> {
            Promise<Channel> ready = loop.newPromise();
            ChannelFuture connecting = bootstrap(endpoint)
                    .group(loop)
                    .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                    .handler(new ChannelInboundHandlerAdapter() {
                        @Override
                        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                            // Until the channel has been handed over, the future tells of its failure.
                            if (ready.isSuccess()) {
                                context.fireExceptionCaught(cause);
                            }
                        }
                    })
                    .connect();
            connecting.addListener(connected -> {
                SSLContext trust = endpoint.tls();
                if (trust == null || !connected.isSuccess()) {
                    relay(connected, connecting.channel(), ready);
                } else {
                    SslHandler tls = new SslHandler(clientEngine(trust, endpoint));
                    connecting.channel().pipeline().addFirst(tls);
                    tls.handshakeFuture().addListener(secured -> relay(secured, connecting.channel(), ready));
                }
            });
            return ready;
        };
    }

    private static Bootstrap bootstrap(Endpoint endpoint) {
        return endpoint.isUnixSocket()
                ? new Bootstrap()
                        .channel(NioDomainSocketChannel.class)
                        .remoteAddress(UnixDomainSocketAddress.of(endpoint.host()))
                : new Bootstrap()
                        .channel(NioSocketChannel.class)
                        .option(ChannelOption.TCP_NODELAY, true)
                        .option(ChannelOption.SO_KEEPALIVE, true)
                        .remoteAddress(endpoint.host(), endpoint.port());
    }

    private static SSLEngine clientEngine(SSLContext trust, Endpoint endpoint) {
        SSLEngine engine = trust.createSSLEngine(endpoint.host(), endpoint.port());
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
