package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A master is killed under load, after it has acknowledged a write that its replica never got. */
class FailoverTest {
    private static final int CLIENTS = 4;

    private interface Upheaval {
        void happen() throws Exception;
    }

    @Test
    void aClusterPrimaryLosesAMaster() throws Exception {
        try (LocalCluster nodes = new LocalCluster(1);
                Target cluster = nodes.target();
                BundledRedis single = BundledRedis.start()) {
            survive(cluster, single, nodes.masters.get(0), nodes.replicas.get(0), nodes::killMaster);
        }
    }

    @Test
    void aShadowFollowsSentinel(@TempDir Path folder) throws Exception {
        try (BundledRedis master = BundledRedis.start("--repl-diskless-sync-delay", "0");
                BundledRedis replica = BundledRedis.start(
                        "--replicaof",
                        "127.0.0.1",
                        Integer.toString(master.endpoint().port()));
                BundledRedis single = BundledRedis.start()) {
            await(
                    "the replica is in step",
                    () -> Pair.info(replica, "master_link_status").equals("up"));
            int port = BundledRedis.freePort();
            Process sentinel = startSentinel(folder, port, master, single.pid());
            // The first sentinel that it names is down.
            String uri = "redis+sentinel://127.0.0.1:" + BundledRedis.freePort() + ",127.0.0.1:" + port;
            try {
                await("the sentinel knows the replica", () -> knowsReplica(port));
                assertThatThrownBy(() -> TargetSpec.parse(uri + "/other").start())
                        .hasMessageContaining("No such master");
                assertThatThrownBy(TargetSpec.parse("redis://127.0.0.1:" + port)::start)
                        .hasMessageContaining("is a sentinel")
                        .hasMessageEndingWith("write redis+sentinel://127.0.0.1:" + port + "/main");
                try (Target followed = TargetSpec.parse(uri + "/main").start()) {
                    survive(single, followed, master, replica, master::close);
                    assertThatALostLoginIsTold(followed, port);
                }
            } finally {
                sentinel.destroyForcibly().waitFor();
            }
        }
    }

    private static void survive(Target primary, Target shadow, Target master, Target replica, Upheaval failover)
            throws Exception {
        try (Rig rig = new Rig(primary, shadow);
                Appenders load = new Appenders(rig.proxy.port(), CLIENTS)) {
            load.awaitProgress();
            ask(replica, "CONFIG SET masteruser nobody masterauth wrong");
            ask(master, "CLIENT KILL TYPE replica");
            run(rig.client(), "SET b lost");
            await("it is mirrored", () -> ask(shadow, "GET b").equals(Reply.bulk("lost")));
            failover.happen();
            await("the failover is noticed", () -> rig.notices.stream().anyMatch(line -> line.contains("failover")));
            await("the write is lost", () -> ask(replica, "GET b").equals(Reply.Nil.BULK));
            load.awaitProgress();
            load.stopAndVerify(primary);
            RespConnection client = rig.client();
            rig.awaitMatch(client, "GET b");
            assertThat(rig.mismatches()).isEmpty();

            ask(shadow, "SET b planted");
            run(client, "GET b");
            assertThat(rig.mismatches()).hasSize(1);
        }
    }

    private static void assertThatALostLoginIsTold(Target followed, int sentinelPort) throws Exception {
        List<String> notices = new CopyOnWriteArrayList<>();
        followed.viaGateway().orElseThrow().onLoginNotice(notices::add);
        try (RespConnection sentinel = Endpoint.loopback(sentinelPort).connect(Protocol.RESP2, Rig.PATIENCE)) {
            run(sentinel, "ACL SETUSER default >secret");
            await("the failure is told", () -> !notices.isEmpty());
            run(sentinel, "ACL SETUSER default nopass");
            await("the cure is told", () -> notices.size() > 1);
        }
        assertThat(notices.get(0)).startsWith("Our login to a sentinel fails: ").contains("NOAUTH");
        assertThat(notices.get(1)).isEqualTo("Our login to a sentinel works again.");
    }

    /** It needs a file to keep its state in, so it is run from the binary of a bundled server. */
    private static Process startSentinel(Path folder, int port, Target master, long bundledPid) throws IOException {
        Path config = Files.writeString(folder.resolve("sentinel.conf"), """
                bind 127.0.0.1
                port %d
                sentinel monitor main 127.0.0.1 %d 1
                sentinel down-after-milliseconds main 1500
                sentinel failover-timeout main 2000
                """.formatted(
                        port, master.endpoint().port()));
        String binary =
                ProcessHandle.of(bundledPid).orElseThrow().info().command().orElseThrow();
        return new ProcessBuilder(binary, config.toString(), "--sentinel")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private static boolean knowsReplica(int port) {
        try (RespConnection sentinel = Endpoint.loopback(port).connect(Protocol.RESP2, Rig.PATIENCE)) {
            Reply replica = Fields.get(run(sentinel, "SENTINEL REPLICAS main"), 0);
            return Fields.text(Fields.get(replica, "master-link-status")).equals("ok");
        } catch (IOException notYetListening) {
            return false;
        }
    }
}
