package dev.understudy.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;

/** A redis-benchmark run. It has 50 clients unless its flags say otherwise. */
record Load(String flags) {
    /** So that a run is long enough although it may be faster than the one that sized it. */
    private static final double MARGIN = 1.1;

    private static final int MIN_REQUESTS = 100;

    /** @param cpuMicros the server's processor time for each command */
    record Result(double perSecond, double p99Millis, double cpuMicros) {}

    /** Runs that take a round's time each, whatever the server's speed: each is sized by the one before. */
    Callable<Result> against(MeasuredServer server) {
        AtomicLong requests = new AtomicLong(flags.contains("-P") ? 20 * MIN_REQUESTS : MIN_REQUESTS);
        return () -> {
            Result result = run(server, requests.get());
            long wanted = (long) (result.perSecond * SideBySide.ROUND_SECONDS * MARGIN);
            if (wanted > 4 * requests.get()) {
                result = run(server, wanted / 4);
                wanted = (long) (result.perSecond * SideBySide.ROUND_SECONDS * MARGIN);
            }
            requests.set(Math.max(MIN_REQUESTS, wanted));
            return result;
        };
    }

    /** Where the flags name several tests, the result is the last one's. */
    Result run(MeasuredServer server, long requests) throws IOException, InterruptedException {
        double cpuBefore = server.cpuMicros();
        List<String> lines = Tools.run(command(server, requests), "").lines().toList();
        String[] cells = lines.get(lines.size() - 1).split("\",\"", -1);
        // A run too short for redis-benchmark's clock reports "inf".
        return new Result(
                cells[1].equals("inf") ? requests * 1000.0 : Double.parseDouble(cells[1]),
                Double.parseDouble(cells[6]),
                (server.cpuMicros() - cpuBefore) / requests);
    }

    /** For a load that the caller ends. */
    Process start(MeasuredServer server, long requests) throws IOException {
        return new ProcessBuilder(command(server, requests))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private List<String> command(MeasuredServer server, long requests) {
        return List.of(("redis-benchmark --csv -p " + server.port() + " -n " + requests + " " + flags).split(" ", -1));
    }
}
