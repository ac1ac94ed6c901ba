package dev.understudy.core.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each gateway runs in a JVM whose heap is a fraction of what its clients ask for at once. */
class GatewayMemoryTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final int LARGE = 6 << 20;
    private static final int AT_ONCE = 8;
    private static final int NOT_READING = 8;
    private static final int UNREAD = 3;

    @ParameterizedTest
    @ValueSource(strings = {"cluster", "sentinel"})
    void largeValuesAndClientsThatDoNotReadHarmNobodyElse(String kind, @TempDir Path folder) throws Exception {
        int sentinelPort = BundledRedis.freePort();
        ExecutorService threads = Executors.newCachedThreadPool();
        List<RespConnection> idle = new ArrayList<>();
        try (BundledRedis server = kind.equals("cluster") ? oneNodeCluster() : BundledRedis.start()) {
            Process sentinel = kind.equals("sentinel") ? sentinel(server, sentinelPort, folder) : null;
            Process gateway = start(kind, sentinel == null ? server.endpoint().port() : sentinelPort);
            try {
                Endpoint endpoint = Endpoint.loopback(
                        Integer.parseInt(gateway.inputReader(UTF_8).readLine()));
                String value = "x".repeat(LARGE);
                for (int i = 0; i < NOT_READING; i++) {
                    RespConnection client = endpoint.connect(Protocol.RESP2, PATIENCE);
                    idle.add(client);
                    client.call("SETRANGE", "large", Integer.toString(LARGE - 1), "x");
                    Collections.nCopies(UNREAD, "large")
                            .forEach(key -> client.send(RespConnection.command("GET", key)));
                    client.flush();
                }
                Callable<Boolean> writeAndRead = () -> {
                    try (RespConnection client = endpoint.connect(Protocol.RESP2, PATIENCE)) {
                        return client.call("SET", "k", value).equals(Reply.OK)
                                && client.call("GET", "k").equals(Reply.bulk(value));
                    }
                };

                for (Future<Boolean> served : threads.invokeAll(Collections.nCopies(AT_ONCE, writeAndRead))) {
                    assertThat(served.get()).isTrue();
                }
                assertThat(((Reply.Bulk) idle.get(0).read()).bytes().length).isEqualTo(LARGE);
            } finally {
                idle.forEach(RespConnection::abort);
                gateway.destroyForcibly().waitFor();
                threads.shutdownNow();
                if (sentinel != null) {
                    sentinel.destroyForcibly().waitFor();
                }
            }
        }
    }

    @Test
    void whatAClientHoldsCountsAgainstTheProxysBudgetUntilItLeaves() throws IOException {
        MemoryBudget budget = new MemoryBudget(32 << 20);
        try (BundledRedis node = oneNodeCluster();
                Gateway gateway = ClusterGateway.open(node.endpoint())) {
            gateway.holdWithin(budget);
            try (Socket client = Endpoint.loopback(gateway.port()).open(PATIENCE)) {
                client.getOutputStream()
                        .write(("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$2000000\r\n" + "x".repeat(1_000_000)).getBytes(UTF_8));
                Awaitility.await().atMost(PATIENCE).until(() -> budget.used() >= 1_000_000);
            }
            Awaitility.await().atMost(PATIENCE).until(() -> budget.used() == 0);
        }
    }

    public static void main(String[] args) throws IOException {
        Endpoint guide = Endpoint.loopback(Integer.parseInt(args[1]));
        try (Gateway gateway = args[0].equals("cluster")
                ? ClusterGateway.open(guide)
                : SentinelGateway.open(List.of(guide), "main", guide)) {
            System.out.println(gateway.port());
            System.in.transferTo(OutputStream.nullOutputStream());
        }
    }

    private static BundledRedis oneNodeCluster() throws IOException {
        BundledRedis node = BundledRedis.start(
                "--cluster-enabled", "yes", "--cluster-port", Integer.toString(BundledRedis.freePort()));
        try (RespConnection connection = node.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            connection.call("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
            Awaitility.await()
                    .atMost(PATIENCE)
                    .until(() -> Fields.text(connection.call("CLUSTER", "INFO")).contains("cluster_state:ok"));
        }
        return node;
    }

    private static Process sentinel(BundledRedis master, int port, Path folder) throws IOException {
        String config = "bind 127.0.0.1\nport " + port + "\nsentinel monitor main 127.0.0.1 "
                + master.endpoint().port() + " 1\n";
        String binary =
                ProcessHandle.of(master.pid()).orElseThrow().info().command().orElseThrow();
        Process sentinel = new ProcessBuilder(
                        binary,
                        Files.writeString(folder.resolve("sentinel.conf"), config)
                                .toString(),
                        "--sentinel")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        Awaitility.await()
                .atMost(PATIENCE)
                .ignoreExceptions()
                .untilAsserted(() -> Endpoint.loopback(port).open(PATIENCE).close());
        return sentinel;
    }

    private static Process start(String kind, int port) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx48m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        GatewayMemoryTest.class.getName(),
                        kind,
                        Integer.toString(port))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }
}
