package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A cluster of bundled servers on loopback, and what an operator does to one. */
final class LocalCluster implements AutoCloseable {
    private static final int SLOTS = 16384;

    final List<BundledRedis> masters = new ArrayList<>();
    final List<BundledRedis> replicas = new ArrayList<>();

    /** Three masters, of which so many have a replica. */
    LocalCluster(int replicated, String... options) throws Exception {
        for (int i = 0; i < 3; i++) {
            BundledRedis master = startNode(options);
            masters.add(master);
            ask(master, "CLUSTER SET-CONFIG-EPOCH " + (i + 1));
            ask(master, "CLUSTER ADDSLOTSRANGE " + SLOTS * i / 3 + " " + (SLOTS * (i + 1) / 3 - 1));
        }
        for (int i = 0; i < replicated; i++) {
            replicas.add(startNode(options));
        }
        for (BundledRedis node : nodes()) {
            String bus = Fields.text(Fields.get(ask(node, "CONFIG GET cluster-port"), 1));
            for (BundledRedis other : nodes().subList(0, nodes().indexOf(node))) {
                ask(other, "CLUSTER MEET 127.0.0.1 " + node.endpoint().port() + " " + bus);
            }
        }
        for (int i = 0; i < replicated; i++) {
            BundledRedis replica = replicas.get(i);
            String replicate = "CLUSTER REPLICATE " + id(masters.get(i));
            await("a replica is attached", () -> ask(replica, replicate).equals(Reply.OK));
            await(
                    "it is in step",
                    () -> Pair.info(replica, "master_link_status").equals("up"));
        }
        for (BundledRedis node : nodes()) {
            await(
                    "the cluster is up",
                    () -> Fields.text(ask(node, "CLUSTER INFO")).contains("cluster_state:ok"));
            await("all know each other", () -> {
                String view = Fields.text(ask(node, "CLUSTER NODES"));
                return view.lines().count() == nodes().size()
                        && !view.contains("handshake")
                        && view.split("slave", -1).length == replicated + 1;
            });
        }
    }

    /** The whole cluster, found from one node as a user's URI finds it. */
    Target target() {
        return TargetSpec.parse(masters.get(1).endpoint().toString()).start();
    }

    BundledRedis ownerOf(String key) throws IOException {
        for (BundledRedis master : masters) {
            if (!(ask(master, "EXISTS " + key) instanceof Reply.Err)) {
                return master;
            }
        }
        throw new AssertionError("no master serves " + key);
    }

    /** Moves the key's slot to the next master, a key at a time. */
    void moveSlotOf(String key) throws Exception {
        beginMove(key).finish();
    }

    Move beginMove(String key) throws IOException {
        BundledRedis from = ownerOf(key);
        BundledRedis to = masters.get((masters.indexOf(from) + 1) % masters.size());
        String slot = Fields.text(ask(from, "CLUSTER KEYSLOT " + key));
        assertThat(ask(to, "CLUSTER SETSLOT " + slot + " IMPORTING " + id(from)))
                .isEqualTo(Reply.OK);
        assertThat(ask(from, "CLUSTER SETSLOT " + slot + " MIGRATING " + id(to)))
                .isEqualTo(Reply.OK);
        return new Move(slot, from, to);
    }

    /** A slot on its way. */
    final class Move {
        private final String slot;
        private final BundledRedis from;
        private final BundledRedis to;

        private Move(String slot, BundledRedis from, BundledRedis to) {
            this.slot = slot;
            this.from = from;
            this.to = to;
        }

        void carry(String key) throws IOException {
            String migrate = "MIGRATE 127.0.0.1 " + to.endpoint().port() + " " + key + " 0 20000";
            assertThat(ask(from, migrate)).isInstanceOf(Reply.Status.class);
        }

        void finish() throws Exception {
            for (Reply key; (key = Fields.get(ask(from, "CLUSTER GETKEYSINSLOT " + slot + " 1"), 0)) != null; ) {
                carry(Fields.text(key));
            }
            String assign = "CLUSTER SETSLOT " + slot + " NODE " + id(to);
            ask(to, assign);
            for (BundledRedis master : masters) {
                ask(master, assign);
            }
            // Were it moved again before all had heard of the new epoch, two nodes could claim it.
            String epoch = Info.of(ask(to, "CLUSTER INFO")).get("cluster_my_epoch");
            for (BundledRedis master : masters) {
                await(
                        "the move is known",
                        () -> Fields.text(ask(master, "CLUSTER NODES")).contains(" " + epoch + " connected"));
            }
        }
    }

    /** Kills the first master, and returns once its replica has taken over. */
    void killMaster() throws Exception {
        masters.get(0).close();
        masters.set(0, replicas.remove(0));
        await(
                "the replica has taken over",
                () -> Pair.info(masters.get(0), "role").equals("master"));
        for (BundledRedis master : masters) {
            await(
                    "the cluster is up",
                    () -> Fields.text(ask(master, "CLUSTER INFO")).contains("cluster_state:ok"));
        }
    }

    @Override
    public void close() {
        nodes().forEach(BundledRedis::close);
    }

    private List<BundledRedis> nodes() {
        return Stream.concat(masters.stream(), replicas.stream()).toList();
    }

    private static String id(Target node) throws IOException {
        return Fields.text(ask(node, "CLUSTER MYID"));
    }

    private static BundledRedis startNode(String... options) {
        String own = "--cluster-enabled yes --repl-diskless-sync-delay 0 --cluster-node-timeout 2000"
                + " --cluster-replica-validity-factor 0 --repl-ping-replica-period 1 --cluster-port "
                + BundledRedis.freePort();
        return BundledRedis.start(
                Stream.concat(Stream.of(own.split(" ", -1)), Stream.of(options)).toArray(String[]::new));
    }
}
