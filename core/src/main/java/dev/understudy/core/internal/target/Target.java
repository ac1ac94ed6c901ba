package dev.understudy.core.internal.target;

import dev.understudy.core.internal.gateway.Gateway;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** A server that is up and has answered. Closing it stops the server only if we started it. */
public interface Target extends AutoCloseable {
    Endpoint endpoint();

    ServerInfo server();

    /** What ran and its version, for people, such as "Redis 7.0.15 (bundled)". It never holds a password. */
    String description();

    /** What names it on a command line, less any password. */
    default String name() {
        return endpoint().toString();
    }

    /** Whether the endpoint stands for a cluster, which refuses some commands and moves keys between its nodes. */
    default boolean isCluster() {
        return false;
    }

    /** Whether its endpoint can come to lead to another server unannounced, as a name or a load balancer can. */
    default boolean mayMove() {
        return !Safeguards.isOurs(this) && viaGateway().isEmpty();
    }

    /** What stands for its servers, if they are a cluster's or a sentinel's. */
    default Optional<Gateway> viaGateway() {
        return Optional.empty();
    }

    /** How a proxy reaches it. */
    default Dialer dialer() {
        return Dialer.of(endpoint());
    }

    /** If it is a cluster, tells a proxy's cluster-mode clients to find all slots here, not where they came in. */
    default void announce(InetSocketAddress proxy) {}

    /** Whether {@link #restart} can be called. */
    default boolean canRestart() {
        return false;
    }

    /**
     * Stops the server if it still runs, and starts it again at the same endpoint.
     *
     * @return the last lines that it printed before
     * @throws CannotRunException if it does not start
     */
    default List<String> restart() {
        throw new UnsupportedOperationException();
    }

    @Override
    void close();
}
