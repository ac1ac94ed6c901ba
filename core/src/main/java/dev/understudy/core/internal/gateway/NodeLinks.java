package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Identity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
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
    private boolean lostAWriter;
    private boolean closed;

    NodeLinks(ClusterGateway gateway, ClusterSession session) {
        this.gateway = gateway;
        this.session = session;
    }

    NodeLink to(Endpoint node) {
        NodeLink link = links.get(node);
        if (link == null || link.isClosed()) {
            lostAWriter |= link != null && link.hasWritten();
            link = new NodeLink(gateway, node, session, this);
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

    /** A connection that has subscriptions, if the client has any. */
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

    /** Whether a command that has started may be waiting for this link. */
    boolean isAwaited(NodeLink link, Plan plan) {
        SlotQueue queue = queues.get(plan.slot());
        if (queue != null) {
            return link.equals(queue.link());
        }
        return plan.pace() != Plan.Pace.OVERLAPPING || link.equals(home);
    }

    void readFrom(Predicate<NodeLink> wanted) {
        links.values().forEach(link -> link.setPaused(!link.isClosed() && !wanted.test(link)));
    }

    /** The memory taken by replies that have not all come. */
    long keptBytes() {
        long bytes = 0;
        for (NodeLink link : links.values()) {
            bytes += link.keptBytes();
        }
        return bytes;
    }

    /** Those that have carried the client's writes, or null if one of them has been closed. */
    @Nullable
    List<NodeLink> writers() {
        List<NodeLink> writers =
                links.values().stream().filter(NodeLink::hasWritten).toList();
        return lostAWriter || writers.stream().anyMatch(NodeLink::isClosed) ? null : writers;
    }

    /** Runs a command that changes who the client is on these links. One that refuses is closed, or it would stay as it was. */
    static void tellEach(List<NodeLink> nodes, byte[][] command, Runnable then) {
        FanOut.ask(nodes, command, replies -> {
            for (int i = 0; i < nodes.size(); i++) {
                if (FrameReader.isError(replies.get(i))) {
                    nodes.get(i).drop();
                }
            }
            then.run();
        });
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        open().forEach(NodeLink::close);
    }
}
