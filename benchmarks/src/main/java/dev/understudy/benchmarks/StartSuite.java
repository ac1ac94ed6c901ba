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

/** What the engine costs to start. */
final class StartSuite {

    private StartSuite() {}

    static void run() throws Exception {
        Table.start(
                "From start to first reply, in a warm JVM",
                "redis-server, ms",
                "Embedded engine, ms",
                "Engine ÷ Redis");
        SideBySide<Double> rounds = SideBySide.of(List.of(mean(MeasuredServer::redis), mean(StartSuite::startEngine)));
        Table.row(rounds.median(0, s -> s * 1000), rounds.median(1, s -> s * 1000), rounds.ratio(1, 0, s -> s));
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
