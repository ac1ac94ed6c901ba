package dev.understudy.core.internal.wire;

import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.util.function.Consumer;

/** How a server is reached. Every connection of the data path is made here, and knows no address itself. */
@FunctionalInterface
public interface Dialer {
    int CONNECT_TIMEOUT_MILLIS = 5000;

    /** Connects, and succeeds once the channel can carry commands. It does not log in. */
    Future<Channel> dial(EventLoop loop);

    /** The same for the connection that is to be this client's own. A cluster's gateway learns where the client came in. */
    default Future<Channel> dialFor(Channel client) {
        return dial(client.eventLoop());
    }

    /** One server, whose name is looked up for each connection. With TLS, its certificate and name are verified. */
    static Dialer of(Endpoint endpoint) {
        return of(endpoint, config -> {});
    }

    /**
     * The same, with options of the caller's.
     *
     * @param configure sets a channel's options before it connects
     */
    static Dialer of(Endpoint endpoint, Consumer<ChannelConfig> configure) {
        return new SocketDialer(endpoint, configure, HostLookup.SYSTEM);
    }
}
