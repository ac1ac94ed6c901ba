package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.relay.RelayMode;
import dev.understudy.proxy.internal.relay.direct.DirectClient;
import dev.understudy.proxy.internal.relay.ordered.OrderedRelay;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a proxy runs.
 *
 * @param tls what to speak to clients, or null for plain TCP
 * @param queueBytes the memory budget
 * @param orderWait the longest that a command waits for a conflicting one on another connection to the primary, or null
 *     to relay directly
 */
public record ProxyConfig(
        InetSocketAddress address,
        @Nullable SslContext tls,
        long queueBytes,
        @Nullable Duration orderWait,
        ShadowSide.Settings shadow) {

    public static final int DEFAULT_QUEUE_MEGABYTES = 48;
    public static final int DEFAULT_ORDER_WAIT_MILLIS = 250;
    public static final int DEFAULT_COPY_RATE = 2000;
    public static final int DEFAULT_COPY_KILOBYTES = 1024;
    public static final int DEFAULT_SHADOW_TIMEOUT_MILLIS = 5000;

    RelayMode mode(Relay relay, Endpoint primary) throws IOException {
        return orderWait == null
                ? client -> new DirectClient(relay, client)
                : new OrderedRelay(relay, OrderedRelay.Settings.of(primary, orderWait));
    }

    /** Where clients reach a proxy that got this port. */
    public String uri(int port) {
        return (tls == null ? "redis://" : "rediss://")
                + NetUtil.toSocketAddressString(address.getAddress().getHostAddress(), port);
    }
}
