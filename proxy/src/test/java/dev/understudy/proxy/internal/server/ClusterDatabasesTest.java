package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.PATIENCE;
import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.ClusterLimits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cluster with databases, as Valkey 9 has. The bundled Redis has none, so two plain servers stand in for its nodes. */
class ClusterDatabasesTest extends Pair {
    private Impostor seed;
    private Target cluster;

    /** The first node has the key b, and the second has a and d. */
    @BeforeEach
    void joinServers() throws IOException {
        String nodes =
                """
                one 127.0.0.1:%d@0 master - 0 0 1 connected 0-8191
                two 127.0.0.1:%d@0 master - 0 0 2 connected 8192-16383
                """.formatted(primary.endpoint().port(), shadow.endpoint().port());
        seed = new Impostor(primary);
        seed.conduct = asSeedOf(nodes);
        cluster = seed.target();
    }

    @AfterEach
    void partServers() throws IOException {
        cluster.close();
        seed.close();
    }

    @Test
    void everyNodeIsInTheClientsDatabase() throws IOException {
        List<String> lines = List.of("""
                SET a 0; SET b 0; SELECT 1; GET a; GET b; SET a 1; SET b 1; SET d 1; MOVE d 2; DBSIZE; INFO keyspace; \
                SELECT 99; GET a; GET b; FLUSHDB; INFO keyspace; MULTI; SELECT 2; INCR d; SELECT 99; EXEC; GET b; DBSIZE; \
                MULTI; SELECT 0; DISCARD; GET a; WATCH a; SET a 2; MULTI; SELECT 0; EXEC; GET a; GET b; \
                RESET; GET a; GET b; FLUSHALL; INFO keyspace""".split("; ", -1));
        try (BundledRedis single = BundledRedis.start();
                RespConnection expected = single.endpoint().connect(Protocol.RESP2, PATIENCE);
                RespConnection actual = cluster.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            assertThat(pipeline(actual, lines)).isEqualTo(pipeline(expected, lines));
        }
    }

    @Test
    void theGuardSeesEveryDatabaseOfEveryNode() throws IOException {
        ask(primary, "SELECT 1", "SET b kept");
        ask(shadow, "SELECT 7", "SET a kept");

        assertThatThrownBy(() -> Safeguards.requireEmpty(cluster, false))
                .hasMessageContaining("1 key in database 1, 1 key in database 7");
    }

    @Test
    void waitCountsTheReplicasThatHaveThisClientsWrites() throws Exception {
        ask(shadow, "CONFIG SET repl-diskless-sync-delay 0");
        try (BundledRedis replica = BundledRedis.start(
                        "--replicaof",
                        "127.0.0.1",
                        Integer.toString(shadow.endpoint().port()));
                RespConnection client = cluster.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            assertThat(run(client, "GET b", "SET a 1", "WAIT 1 0")).isEqualTo(Reply.integer(1));
            assertThat(ask(replica, "GET a")).isEqualTo(Reply.bulk("1"));

            assertThat(run(client, "SET b 1", "WAIT 1 10")).isEqualTo(Reply.integer(0));
        }
    }

    @Test
    void waitIsRefusedOnceAConnectionThatWroteIsGone() throws Exception {
        ask(primary, "ACL SETUSER local on >pw ~* +@all");
        try (RespConnection client = cluster.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            run(client, "SET a 1", "AUTH local pw", "AUTH default any", "GET a");

            assertThat(Fields.text(run(client, "WAIT 0 0"))).startsWith("ERR WAIT is not allowed");
        }
    }

    /** A plain server with one database answers just as a node of Valkey 9 with one does. */
    @Test
    void aRefusedDatabaseIsALimitOnlyOfAClusterThatHasNoOther() throws IOException {
        try (BundledRedis node = BundledRedis.start("--databases", "1");
                Impostor small = new Impostor(node)) {
            String nodes = "one 127.0.0.1:" + node.endpoint().port() + "@0 master - 0 0 1 connected 0-16383\n";
            small.conduct = asSeedOf(nodes);
            try (Target limited = small.target()) {
                for (String line : List.of("SELECT 1", "MOVE a 1", "COPY a a DB 1")) {
                    assertThat(ClusterLimits.metBy(ask(limited, line)))
                            .extracting(Outcome.Difference::kind)
                            .isEqualTo(Outcome.Kind.CLUSTER_DATABASE);
                    assertThat(ClusterLimits.metBy(ask(node, line))).isNull();
                }
            }
        }
        assertThat(ask(cluster, "SELECT 99")).isEqualTo(ask(primary, "SELECT 99"));
    }

    private static Impostor.Conduct asSeedOf(String nodes) {
        return (command, real) -> switch (Arguments.word(command, 0)) {
            case "cluster" -> Impostor.bytes(Reply.bulk(nodes));
            case "info" -> Impostor.bytes(Reply.bulk("cluster_enabled:1"));
            default -> null;
        };
    }
}
