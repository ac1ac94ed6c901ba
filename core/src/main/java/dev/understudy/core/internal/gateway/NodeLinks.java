package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Identity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One client's connections to the nodes, each opened when it is first needed. */
final class NodeLinks {
    /** What each node must be told before it gets a command. */
    Identity identity = Identity.INITIAL;

    private final ClusterGateway gateway;
    private final ClusterSession session;
    private final Map<Endpoint, NodeLink> links = new HashMap<>();
    private final Map<Integer, SlotQueue> queues = new HashMap<>();
    private @Nullable NodeLink home;
    private boolean closed;

    NodeLinks(ClusterGateway gateway, ClusterSession session) {
        this.gateway = gateway;
        this.session = session;
    }

    NodeLink to(Endpoint node) {
        NodeLink link = links.get(node);
        if (link == null || link.isClosed()) {
            link = new NodeLink(gateway, node, session);
            links.put(node, link);
            if (!closed) {
                link.open(identity.handshake());
            }
        }
        return link;
    }

    /** The connection that is the client, as far as CLIENT ID and CLIENT SETNAME go. */
    NodeLink home() {
        if (home == null || home.isClosed()) {
            home = to(gateway.home());
        }
        return home;
    }

    List<NodeLink> toAllMasters() {
        return gateway.masters().stream().map(this::to).toList();
    }

    List<NodeLink> open() {
        return links.values().stream().filter(link -> !link.isClosed()).toList();
    }

    /** The connection that has the client's subscriptions, if it has any. */
    @Nullable
    NodeLink subscribed() {
        for (NodeLink link : links.values()) {
            if (!link.subscriptions.isEmpty()) {
                return link;
            }
        }
        return null;
    }

    SlotQueue queue(int slot) {
        return queues.computeIfAbsent(slot, unused -> new SlotQueue(slot, gateway, this, () -> queues.remove(slot)));
    }

    /** Stops reading from all but the node that a command for this slot waits for. */
    void readOnlyFor(int slot) {
        SlotQueue queue = queues.get(slot);
        NodeLink awaited = queue == null ? home : queue.link();
        links.values().forEach(link -> link.setPaused(!link.equals(awaited)));
    }

    void setPaused(boolean paused) {
        links.values().forEach(link -> link.setPaused(paused));
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        open().forEach(NodeLink::close);
    }
}
