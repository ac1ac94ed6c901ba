package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Route;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespEncoder;
import java.net.InetSocketAddress;
import java.util.function.UnaryOperator;

/**
 * Answers CLUSTER for a proxy's clients as a cluster of one node would: the proxy, which has every slot. A cluster-mode
 * client thus learns no address by which to go round it.
 */
record OneNodeView(InetSocketAddress proxy, NodeLinks links, FanOut fanOut) {
    private static final int LAST_SLOT = HashSlot.COUNT - 1;

    Plan plan(byte[][] command) {
        if (command.length == 1) {
            return Plan.answer(Frames.OK); // ASKING, READONLY and READWRITE change nothing on a master with all slots.
        }
        return switch (Arguments.word(command, 1)) {
            case "slots" -> replace(command, real -> slots());
            case "shards" -> replace(command, real -> shards());
            case "nodes" -> replace(command, real -> nodes());
            case "myid", "myshardid" -> replace(command, real -> Reply.bulk(id()));
            case "links" -> replace(command, real -> Reply.array());
            case "info" -> replace(command, OneNodeView::info);
            case "keyslot", "help" -> replace(command, real -> real);
            case "replicas", "slaves" -> Plan.answer(encode(Reply.array()));
            case "countkeysinslot" -> Plan.alone(then -> fanOut.run(command, Route.SUM, then));
            case "getkeysinslot" -> Plan.alone(then -> fanOut.run(command, Route.UNION, then));
            default -> Plan.answer(Frames.refusal("this CLUSTER subcommand", "send it to a node, not to the proxy"));
        };
    }

    /** A node is asked all the same, since only it knows whether this client may ask. */
    private Plan replace(byte[][] command, UnaryOperator<Reply> view) {
        return Plan.alone(then -> links.home()
                .send(
                        command,
                        real -> then.accept(
                                FrameReader.isError(real) ? real : encode(view.apply(FrameReader.decode(real))))));
    }

    private Reply slots() {
        Reply node = Reply.array(
                Reply.bulk(proxy.getHostString()), Reply.integer(proxy.getPort()), Reply.bulk(id()), Reply.map());
        return Reply.array(Reply.array(Reply.integer(0), Reply.integer(LAST_SLOT), node));
    }

    private Reply shards() {
        Reply host = Reply.bulk(proxy.getHostString());
        Reply port = Reply.integer(proxy.getPort());
        // Whichever port a client looks for, the one that it needs is the one that it came in on.
        Reply node = Reply.map(
                Reply.bulk("id"),
                Reply.bulk(id()),
                Reply.bulk("port"),
                port,
                Reply.bulk("tls-port"),
                port,
                Reply.bulk("ip"),
                host,
                Reply.bulk("endpoint"),
                host,
                Reply.bulk("role"),
                Reply.bulk("master"),
                Reply.bulk("replication-offset"),
                Reply.integer(0),
                Reply.bulk("health"),
                Reply.bulk("online"));
        Reply range = Reply.array(Reply.integer(0), Reply.integer(LAST_SLOT));
        return Reply.array(Reply.map(Reply.bulk("slots"), range, Reply.bulk("nodes"), Reply.array(node)));
    }

    private Reply nodes() {
        return new Reply.Verbatim(
                "txt", id() + " " + address() + "@0 myself,master - 0 0 1 connected 0-" + LAST_SLOT + "\n");
    }

    private static Reply info(Reply real) {
        return new Reply.Verbatim(
                "txt", Fields.text(real).replaceAll("(?m)^(cluster_known_nodes|cluster_size):\\d+", "$1:1"));
    }

    /** It outlasts a restart, and differs between proxies. */
    private String id() {
        return Digest.sha1(Ascii.bytes(address()));
    }

    private String address() {
        return proxy.getHostString() + ":" + proxy.getPort();
    }

    private byte[] encode(Reply reply) {
        return RespEncoder.toBytes(reply, links.identity.protocol());
    }
}
