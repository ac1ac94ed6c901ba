package dev.understudy.proxy.internal.relay;

import io.netty.channel.ChannelHandler;

/** A client's connection. It tells the {@link Relay} when it has ended. */
public interface RelayedClient extends ChannelHandler {
    /** What a client is told before it is disconnected. */
    String UNREACHABLE = "ERR the proxy cannot reach the primary";

    /** Takes no more commands, and disconnects once those that it has are answered. */
    void endInput();

    void abort();

    /** Called several times a second, on the {@link ObserverLoop}. */
    void tick(long now);
}
