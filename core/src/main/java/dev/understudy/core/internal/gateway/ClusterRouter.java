package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.KeySpec;
import dev.understudy.core.internal.command.Route;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Decides how each of one client's commands is run. */
final class ClusterRouter {
    private static final byte[] NO_CLUSTER = FrameReader.error("ERR This instance has cluster support disabled");

    private final ClusterGateway gateway;
    private final NodeLinks links;
    private final ClusterTransaction transaction;
    private final FanOut fanOut;
    private final Channel client;

    ClusterRouter(ClusterGateway gateway, NodeLinks links, Channel client) {
        this.client = client;
        this.gateway = gateway;
        this.links = links;
        this.transaction = new ClusterTransaction(links, gateway.hasDatabases);
        this.fanOut = new FanOut(gateway, links);
    }

    Plan plan(byte[][] command) {
        CommandSpec spec = gateway.catalog.find(command);
        boolean wellFormed = spec != null && spec.accepts(command.length);
        List<byte[]> keys = spec != null && wellFormed ? keysOf(command, spec) : List.of();
        Route route = wellFormed && keys.isEmpty() ? Route.of(command) : Route.HOME;
        if (route == Route.LOGIN && Arguments.is(command, 0, "reset")) {
            return Plan.alone(then -> logIn(command, then));
        }
        NodeLink subscribed = links.subscribed();
        if (subscribed != null && links.identity.protocol() == Protocol.RESP2 && route != Route.SUBSCRIPTION) {
            return Plan.alone(then -> subscribed.send(command, then)); // It is refused there, unless it is PING.
        }
        if (transaction.isOpen() || (wellFormed && ClusterTransaction.isAbout(command))) {
            boolean queueable = spec != null && wellFormed && !spec.flags().contains("no_multi");
            return Plan.alone(then -> transaction.take(command, keys, route, queueable, then));
        }
        return keys.isEmpty() ? keyless(command, route) : keyed(command, keys);
    }

    long queuedBytes() {
        return transaction.bytes();
    }

    private static List<byte[]> keysOf(byte[][] command, CommandSpec spec) {
        return Traits.of(command).keys() == KeySpec.Layout.SHARD_CHANNELS && Route.of(command) != Route.SUBSCRIPTION
                ? List.of(command[1])
                : spec.keys(command);
    }

    /** Keys of several slots go to the node of the first, which answers CROSSSLOT. */
    private Plan keyed(byte[][] command, List<byte[]> keys) {
        int slot = HashSlot.of(keys.get(0));
        // EVALSHA may take a second try, which nothing must overtake.
        byte[] onlyKey = keys.size() == 1 && !Traits.of(command).has(Trait.RUNS_DIGEST) ? keys.get(0) : null;
        return new Plan(
                Timeout.position(command) < 0 ? Plan.Pace.OVERLAPPING : Plan.Pace.BLOCKING,
                slot,
                then -> links.queue(slot)
                        .add(
                                onlyKey,
                                (link, introduce, answer) -> gateway.scripts.send(command, link, introduce, answer),
                                then));
    }

    private Plan keyless(byte[][] command, Route route) {
        return switch (route) {
            case HOME -> Plan.alone(then -> gateway.scripts.send(command, links.home(), () -> {}, then));
            case IDLE ->
                new Plan(
                        Plan.Pace.OVERLAPPING,
                        HashSlot.NONE,
                        then -> links.home().relay(command, command, then));
            case LOGIN -> Plan.alone(then -> logIn(command, then));
            case SUBSCRIPTION -> subscription(command);
            case HIDDEN -> {
                InetSocketAddress proxy = gateway.proxy().of(client);
                yield proxy == null ? Plan.answer(NO_CLUSTER) : new OneNodeView(proxy, links, fanOut).plan(command);
            }
            case REFUSED -> Plan.answer(Frames.refusal(Route.nameOf(command), "it would reach one node"));
            case SCAN -> Plan.alone(then -> new ClusterScan(command, links, gateway.masters(), then).start());
            default ->
                new Plan(
                        Timeout.position(command) < 0 ? Plan.Pace.ALONE : Plan.Pace.BLOCKING,
                        HashSlot.NONE,
                        then -> fanOut.run(command, route, then));
        };
    }

    /** The home node decides, and the others follow. */
    private void logIn(byte[][] command, Consumer<byte[]> then) {
        NodeLink home = links.home();
        home.send(command, reply -> {
            if (FrameReader.isError(reply)) {
                then.accept(reply);
                return;
            }
            links.identity = links.identity.after(command);
            if (Arguments.is(command, 0, "reset")) {
                transaction.forget();
            }
            List<NodeLink> others =
                    links.open().stream().filter(link -> !link.equals(home)).toList();
            NodeLinks.tellEach(others, command, () -> {
                if (Arguments.is(command, 0, "reset")) {
                    links.open().forEach(link -> link.subscriptions.clear());
                }
                then.accept(Arguments.is(command, 0, "hello") ? StandaloneView.hello(reply) : reply);
            });
        });
    }

    /** A shard channel is on the master of its slot. Every node has all other channels, so those are at home. */
    private Plan subscription(byte[][] command) {
        String name = Arguments.word(command, 0);
        if (!name.contains("un") && Arrays.stream(command).anyMatch(ClusterRouter::namesKeyEvents)) {
            return Plan.answer(Frames.refusal("a keyspace notification", "each node tells only of its own keys"));
        } else if (Traits.of(command).keys() != KeySpec.Layout.SHARD_CHANNELS) {
            return Plan.alone(then -> links.home().subscribe(command, then));
        }
        if (command.length > 1) {
            // A node ends a subscription when the slot leaves it, so the slot's master is the one to unsubscribe from.
            SlotQueue.Attempt attempt = (link, introduce, answer) -> link.subscribe(command, answer);
            return Plan.alone(then -> links.queue(HashSlot.of(command[1])).add(null, attempt, then));
        }
        List<NodeLink> holders = links.open().stream()
                .filter(link -> !link.subscriptions.shardChannels().isEmpty())
                .toList();
        return Plan.alone(then -> subscribeInTurn(holders.isEmpty() ? List.of(links.home()) : holders, command, then));
    }

    private static void subscribeInTurn(List<NodeLink> nodes, byte[][] command, Consumer<byte[]> then) {
        nodes.get(0).subscribe(command, reply -> {
            if (nodes.size() == 1 || FrameReader.isError(reply)) {
                then.accept(reply);
            } else {
                subscribeInTurn(nodes.subList(1, nodes.size()), command, then);
            }
        });
    }

    private static boolean namesKeyEvents(byte[] channel) {
        return FrameReader.startsWith(channel, "__key");
    }
}
