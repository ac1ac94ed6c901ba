package dev.understudy.benchmarks;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Engine;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/** What the engine costs to keep and to start. */
final class FootprintSuite {
    private static final int KEYS = 1_000_000;
    private static final double MIB = 1024 * 1024;

    private FootprintSuite() {}

    static void memory() throws Exception {
        Table.start(
                "A million keys of 16 bytes",
                "Value",
                "Redis's used_memory, MiB",
                "Engine's live heap, MiB",
                "Engine ÷ Redis");
        try (MeasuredServer redis = MeasuredServer.redis();
                MeasuredServer engine = MeasuredServer.engine()) {
            for (int size : new int[] {3, 16, 64}) {
                fill(redis, size);
                fill(engine, size);
                double used = redis.info("used_memory");
                double live = engine.liveHeap();
                Table.row(size + " bytes", used / MIB, live / MIB, live / used);
            }
        }
    }

    static void startUp() throws Exception {
        Table.start(
                "From start to first reply, in a warm JVM",
                "redis-server, ms",
                "Embedded engine, ms",
                "Engine ÷ Redis");
        SideBySide<Double> rounds =
                SideBySide.of(List.of(mean(MeasuredServer::redis), mean(FootprintSuite::startEngine)));
        Table.row(rounds.median(0, s -> s * 1000), rounds.median(1, s -> s * 1000), rounds.ratio(1, 0, s -> s));
    }

    /** A thousand at a time, so that no buffer grows large and counts as the keys' memory. */
    private static void fill(MeasuredServer server, int valueSize) throws IOException {
        for (int first = 0; first < KEYS; first += 1000) {
            server.call(IntStream.range(first, first + 1000)
                    .mapToObj(i -> RespConnection.command("SET", "key:%012d".formatted(i), "x".repeat(valueSize)))
                    .toList());
        }
    }

    /** The mean time of twenty starts. Stopping is not timed. */
    private static Callable<Double> mean(Callable<AutoCloseable> start) {
        return () -> {
            List<AutoCloseable> started = new ArrayList<>();
            double seconds = 0;
            for (int i = 0; i < 20; i++) {
                seconds += SideBySide.seconds(() -> started.add(start.call()));
                started.remove(0).close();
            }
            return seconds / 20;
        };
    }

    private static AutoCloseable startEngine() throws IOException {
        Engine engine = Engine.start();
        try (RespConnection connection =
                Endpoint.loopback(engine.port()).connect(Protocol.RESP2, Duration.ofSeconds(10))) {
            connection.call("PING");
        }
        return engine;
    }
}
