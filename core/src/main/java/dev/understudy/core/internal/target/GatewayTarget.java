package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.gateway.ClusterGateway;
import dev.understudy.core.internal.gateway.Gateway;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import java.net.InetSocketAddress;
import java.util.Optional;

/**
 * Several servers that somebody else runs, reached through a gateway as if they were one.
 *
 * @param origin how they were named, for people
 */
record GatewayTarget(Gateway gateway, Endpoint endpoint, ServerInfo server, String origin) implements Target {
    /** @param access the login and the database. If the servers do not answer, the gateway is closed */
    static GatewayTarget behind(Gateway gateway, Endpoint access, String origin) {
        Endpoint endpoint = new Endpoint("127.0.0.1", gateway.port(), access.login(), access.database(), null);
        try {
            return new GatewayTarget(gateway, endpoint, Identification.of(endpoint), origin);
        } catch (CannotRunException e) {
            gateway.close();
            throw new CannotRunException(String.valueOf(e.getMessage()).replace(endpoint.toString(), origin), e);
        }
    }

    @Override
    public String description() {
        return server.displayName() + " (" + origin + ")";
    }

    @Override
    public boolean isCluster() {
        return gateway instanceof ClusterGateway;
    }

    @Override
    public Optional<Gateway> viaGateway() {
        return Optional.of(gateway);
    }

    @Override
    public Dialer dialer() {
        return gateway instanceof ClusterGateway cluster
                ? cluster.proxy().noting(Dialer.of(endpoint))
                : Dialer.of(endpoint);
    }

    @Override
    public void announce(InetSocketAddress proxy) {
        if (gateway instanceof ClusterGateway cluster) {
            cluster.proxy().announce(proxy);
        }
    }

    @Override
    public void close() {
        gateway.close();
    }
}
