package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.LoginWatch;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * Stands for a cluster. Each client has connections of its own to the nodes.
 *
 * <pre>
 * client ⇄ ClusterSession → ClusterRouter → SlotQueue → NodeLink ⇄ a slot's master
 *                                         → FanOut    → NodeLink ⇄ every master
 * </pre>
 */
public final class ClusterGateway extends Gateway {
    private static final int REST_MILLIS = 500;
    private static final Reply.Err NO_SUCH_DATABASE = new Reply.Err("ERR DB index is out of range");

    final CommandCatalog catalog;
    final ScriptSources scripts = new ScriptSources();
    /** Valkey 9 can be set to have more than database 0. */
    final boolean hasDatabases;

    /** What a node says to SELECT 1. */
    private final Reply toSelect;

    private final ProxyAddress proxy = new ProxyAddress();
    private final LoginWatch login =
            watchLogin("the cluster", "Until it works, new nodes and failovers may go unseen.");
    private final Endpoint seed;
    private volatile Topology topology;
    private Endpoint home;
    private int turn;

    private ClusterGateway(Endpoint seed, Topology topology, CommandCatalog catalog, Reply toSelect) {
        super(REST_MILLIS);
        this.seed = seed;
        this.topology = topology;
        this.catalog = catalog;
        this.toSelect = toSelect;
        // If our own user may not select, a client's still may.
        this.hasDatabases =
                !(toSelect instanceof Reply.Err error) || error.code().equals("NOPERM");
        this.home = topology.masters().get(0);
    }

    /**
     * Finds the cluster from any of its nodes.
     *
     * @throws CannotRunException if the node will not tell, or names a master that cannot be reached
     */
    public static ClusterGateway open(Endpoint seed) {
        try (RespConnection connection = seed.connect(Protocol.RESP2, TIMEOUT.multipliedBy(5))) {
            Topology topology = Topology.read(seed);
            for (Endpoint master : topology.masters()) {
                master.connect(Protocol.RESP2, TIMEOUT).close();
            }
            Reply toSelect = connection.call(Commands.select(1));
            ClusterGateway gateway = new ClusterGateway(seed, topology, CommandCatalog.read(connection), toSelect);
            gateway.open();
            return gateway;
        } catch (IOException e) {
            throw new CannotRunException("cannot use the cluster of " + seed + ": " + e.getMessage(), e);
        }
    }

    @Override
    public List<Endpoint> masters() {
        return topology.masters();
    }

    public ProxyAddress proxy() {
        return proxy;
    }

    boolean mayWrite(byte[][] command) {
        CommandSpec spec = catalog.find(command);
        return spec != null && spec.mayWrite();
    }

    Topology topology() {
        return topology;
    }

    /** The master for commands that any would answer. All clients share it, so that PUBLISH counts them all. */
    Endpoint home() {
        return home;
    }

    void noteUnreachable(Endpoint node) {
        if (node.equals(home)) {
            List<Endpoint> masters = masters();
            home = masters.get((masters.indexOf(home) + 1) % masters.size());
        }
        refreshSoon();
    }

    @Override
    void serve(Channel client) {
        client.pipeline().addLast(new ClusterSession(this, client));
    }

    /** Each node in turn, since one that is cut off would keep to its old view. The seed's name may lead to a new one. */
    @Override
    void refresh() throws IOException {
        List<Endpoint> liveNodes = topology.liveNodes();
        turn = (turn + 1) % (liveNodes.size() + 1);
        Endpoint node = turn < liveNodes.size() ? liveNodes.get(turn) : seed;
        login.retain(Stream.concat(liveNodes.stream(), Stream.of(seed)).toList());
        Topology seen = login.attempt(node, () -> Topology.read(node));
        loop.execute(() -> adopt(seen));
    }

    private void adopt(Topology seen) {
        if (seen.isBehind(topology)) {
            return;
        }
        boolean failedOver = seen.hasLostAMasterOf(topology);
        topology = seen;
        if (!seen.masters().contains(home)) {
            home = seen.masters().get(0);
        }
        if (failedOver) {
            failOver();
        }
    }

    /** With one database, Valkey 9 refuses others in a plain server's words. We add that this is the cluster's limit. */
    byte[] explained(byte[] reply) {
        return toSelect.equals(NO_SUCH_DATABASE) && FrameReader.startsWith(reply, "-" + NO_SUCH_DATABASE.text())
                ? FrameReader.error(NO_SUCH_DATABASE.text() + ": another database is not allowed in cluster mode")
                : reply;
    }
}
