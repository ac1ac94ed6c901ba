package dev.understudy.benchmarks;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** The proxy at the clients' end of a network, against the same network without it. */
final class NetworkSuite {

    private static final int WARM_UP_ROUNDS = 2;

    /** One unit of a client's work. */
    private interface Step {
        void take(RespConnection connection, int client) throws IOException;
    }

    private record Work(String name, int clients, Step step) {}

    /** At 1 ms the heavier loads fill two cores without the proxy, so they show its CPU time and not its round trips. */
    private static final List<Work> WORK = List.of(
            new Work("Pipelines of 200 GETs, 1 client", 1, pipelineOf(200)),
            new Work("Pipelines of 2,000 GETs, 1 client", 1, pipelineOf(2000)),
            new Work("WATCH loops with a shared counter, 2 clients", 2, NetworkSuite::watchLoop),
            new Work("WATCH loops with a shared counter, 20 clients", 20, NetworkSuite::watchLoop),
            new Work("A blocking queue, 2 clients", 2, NetworkSuite::queue),
            new Work("A blocking queue, 20 clients", 20, NetworkSuite::queue));

    private NetworkSuite() {}

    static void run() throws Exception {
        Table.start(
                "Across a network, with Redis as the shadow",
                "Work",
                "Round trip",
                "No proxy, per second",
                "HAProxy ÷ no proxy",
                "`direct` ÷ no proxy",
                "Matched");
        try (MeasuredServer plain = MeasuredServer.redis();
                MeasuredServer primary = MeasuredServer.redis();
                MeasuredServer shadow = MeasuredServer.redis();
                DelayedLink toPlain = new DelayedLink(plain);
                DelayedLink toPrimary = new DelayedLink(primary);
                MeasuredServer haproxy = MeasuredServer.haproxy(toPlain.port());
                ProxyProcess proxy =
                        ProxyProcess.start(Endpoint.loopback(toPrimary.port()).toString(), shadow.uri(), "direct")) {
            // A delayed client sends too little for the JIT to have compiled its path within a few rounds.
            for (int round = 0; round < WARM_UP_ROUNDS; round++) {
                for (Work work : WORK) {
                    perSecond(work, proxy.server().port());
                }
            }
            for (int millis : List.of(1, 20)) {
                toPlain.setRoundTrip(Duration.ofMillis(millis));
                toPrimary.setRoundTrip(Duration.ofMillis(millis));
                for (Work work : WORK) {
                    measure(
                            work,
                            millis,
                            List.of(
                                    toPlain.port(),
                                    haproxy.port(),
                                    proxy.server().port()),
                            proxy);
                }
            }
        }
    }

    private static void measure(Work work, int millis, List<Integer> ports, ProxyProcess proxy) throws Exception {
        long commands = proxy.count("commands");
        long matched = proxy.count("matched");
        SideBySide<Double> rounds = SideBySide.of(ports.stream()
                .<Callable<Double>>map(port -> () -> {
                    proxy.settle();
                    return perSecond(work, port);
                })
                .toList());
        proxy.settle();
        Table.row(
                work.name(),
                millis + " ms",
                rounds.median(0, rate -> rate),
                rounds.ratio(1, 0, rate -> rate),
                rounds.ratio(2, 0, rate -> rate),
                Table.percent((proxy.count("matched") - matched) / (double) (proxy.count("commands") - commands)));
    }

    private static double perSecond(Work work, int port) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(work.clients());
        try {
            List<Callable<Double>> clients = IntStream.range(0, work.clients())
                    .<Callable<Double>>mapToObj(client -> () -> perSecond(work.step(), port, client))
                    .toList();
            double total = 0;
            for (var rate : threads.invokeAll(clients)) {
                total += rate.get();
            }
            return total;
        } finally {
            threads.shutdown();
        }
    }

    private static double perSecond(Step step, int port, int client) throws IOException {
        try (RespConnection connection = Endpoint.loopback(port).connect(Protocol.RESP2, Duration.ofMinutes(1))) {
            connection.call(Commands.PING);
            long start = System.nanoTime();
            long steps = 0;
            for (; System.nanoTime() - start < SideBySide.ROUND_SECONDS * 1e9; steps++) {
                step.take(connection, client);
            }
            return steps * 1e9 / (System.nanoTime() - start);
        }
    }

    private static Step pipelineOf(int commands) {
        List<String> lines =
                IntStream.range(0, commands).mapToObj(i -> "GET key:" + i).toList();
        return (connection, client) -> exchange(connection, lines);
    }

    private static void watchLoop(RespConnection connection, int client) throws IOException {
        String own = "own:" + client;
        exchange(connection, List.of("WATCH " + own));
        exchange(connection, List.of("GET " + own));
        exchange(connection, List.of("MULTI", "INCR " + own, "INCR shared", "EXEC"));
    }

    /** Half of the clients push, and the others wait for what they push. */
    private static void queue(RespConnection connection, int client) throws IOException {
        if (client % 2 == 0) {
            connection.call("LPUSH", "jobs", client + ":" + System.nanoTime());
        } else {
            connection.call("BRPOP", "jobs", "0.1");
        }
    }

    private static void exchange(RespConnection connection, List<String> lines) throws IOException {
        lines.forEach(line -> connection.send(RespConnection.command(line.split(" ", -1))));
        for (int i = 0; i < lines.size(); i++) {
            connection.read();
        }
    }
}
