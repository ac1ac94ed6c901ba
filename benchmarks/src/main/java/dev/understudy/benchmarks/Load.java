package dev.understudy.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A redis-benchmark run. It has 50 clients unless its flags say otherwise. */
record Load(String flags) {
    private static final double SECONDS_PER_RUN = Double.parseDouble(System.getProperty("seconds", "1"));
    private static final int MIN_REQUESTS = 100;

    record Result(double perSecond, double p99Millis) {}

    /** Runs that take about a second each, whatever the server's speed: each is sized by the one before. */
    Callable<Result> against(MeasuredServer server) {
        AtomicLong requests = new AtomicLong(flags.contains("-P") ? 20 * MIN_REQUESTS : MIN_REQUESTS);
        return () -> {
            Result result = run(server, requests.get());
            long wanted = (long) (result.perSecond * SECONDS_PER_RUN);
            if (wanted > 4 * requests.get()) {
                requests.set(wanted / 2);
                return run(server, wanted / 2);
            }
            requests.set(Math.max(MIN_REQUESTS, wanted));
            return result;
        };
    }

    SideBySide<Result> compare(MeasuredServer... servers) throws Exception {
        return SideBySide.of(Stream.of(servers).map(this::against).toList());
    }

    /** Where the flags name several tests, the result is the last one's. */
    Result run(MeasuredServer server, long requests) throws IOException, InterruptedException {
        List<String> lines = Tools.run(command(server, requests), "").lines().toList();
        String[] cells = lines.get(lines.size() - 1).split("\",\"", -1);
        // A run too short for redis-benchmark's clock reports "inf".
        return new Result(
                cells[1].equals("inf") ? requests * 1000.0 : Double.parseDouble(cells[1]),
                Double.parseDouble(cells[6]));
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
