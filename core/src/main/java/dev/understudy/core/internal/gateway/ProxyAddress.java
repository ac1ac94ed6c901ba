package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Dialer;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.Future;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Where each client of a proxy before the gateway can reach that proxy. The gateway sees only a loopback connection. */
public final class ProxyAddress {
    private final Map<SocketAddress, InetSocketAddress> byConnection = new ConcurrentHashMap<>();
    private volatile @Nullable InetSocketAddress announced;

    ProxyAddress() {}

    /** Gives all clients this address. With port 0, each keeps the port that it came in on. */
    public void announce(InetSocketAddress address) {
        announced = address;
    }

    /** A dialer of the gateway that notes where each client came in. */
    public Dialer noting(Dialer gateway) {
        return new Dialer() {
            @Override
            public Future<Channel> dial(EventLoop loop) {
                return gateway.dial(loop);
            }

            @Override
            public Future<Channel> dialFor(Channel client) {
                InetSocketAddress local = (InetSocketAddress) client.localAddress();
                Future<Channel> dialing = gateway.dialFor(client);
                return dialing.addListener(dialed -> {
                    if (dialed.isSuccess()) {
                        note(dialing.getNow(), local);
                    }
                });
            }
        };
    }

    /** For a connection that the gateway has accepted. It is null unless that stands for a proxy's client. */
    @Nullable
    InetSocketAddress of(Channel accepted) {
        InetSocketAddress local = byConnection.get(accepted.remoteAddress());
        InetSocketAddress named = announced;
        if (local == null) {
            return null;
        }
        // The name that a client gave for TLS is not used: it may well be the name of the cluster itself.
        return InetSocketAddress.createUnresolved(
                named == null ? NetUtil.toAddressString(local.getAddress()) : named.getHostString(),
                named == null || named.getPort() == 0 ? local.getPort() : named.getPort());
    }

    private void note(Channel toGateway, InetSocketAddress local) {
        SocketAddress source = toGateway.localAddress();
        byConnection.put(source, local);
        toGateway.closeFuture().addListener(closed -> byConnection.remove(source));
    }
}
