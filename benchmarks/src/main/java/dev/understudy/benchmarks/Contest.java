package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The engine and the real servers that it is measured against. For each work, its peer is the fastest of those. */
final class Contest implements AutoCloseable {
    /** The real servers' programs. */
    static final List<String> PEERS =
            List.of(System.getProperty("peers", "redis-server").split(",", -1));

    private final List<MeasuredServer> servers = new ArrayList<>();

    private Contest() {}

    static Contest start() throws IOException, InterruptedException {
        Contest contest = new Contest();
        contest.servers.add(MeasuredServer.engine());
        for (String program : PEERS) {
            contest.servers.add(MeasuredServer.real(program));
        }
        return contest;
    }

    static void startTable(String title) {
        Table.start(
                title,
                "Work",
                "Peer",
                "Peer, per second",
                "Engine ÷ peer",
                "p99, engine ÷ peer",
                "Peer's CPU, µs",
                "Engine's CPU, µs");
    }

    MeasuredServer engine() {
        return servers.get(0);
    }

    List<MeasuredServer> servers() {
        return servers;
    }

    /** Prints a row, for which all the servers take turns. */
    void measure(String work, Function<MeasuredServer, Callable<Result>> round) throws Exception {
        measure(work, servers, round);
    }

    /** The same for those that have the command, if the engine is not alone in that. */
    void measureWhereKnown(String work, String command, Function<MeasuredServer, Callable<Result>> round)
            throws Exception {
        List<MeasuredServer> able =
                servers.stream().filter(server -> server.accepts(command)).toList();
        if (able.size() > 1 && able.contains(engine())) {
            measure(work, able, round);
        }
    }

    private static void measure(
            String work, List<MeasuredServer> able, Function<MeasuredServer, Callable<Result>> round) throws Exception {
        SideBySide<Result> rounds = SideBySide.of(able.stream().map(round).toList());
        int peer = IntStream.range(1, able.size())
                .boxed()
                .max(Comparator.comparing(server -> rounds.median(server, Result::perSecond)))
                .orElseThrow();
        Table.row(
                work,
                able.get(peer).name(),
                rounds.median(peer, Result::perSecond),
                rounds.ratio(0, peer, Result::perSecond),
                rounds.ratio(0, peer, Result::p99Millis),
                rounds.median(peer, Result::cpuMicros),
                rounds.median(0, Result::cpuMicros));
    }

    @Override
    public void close() {
        servers.forEach(MeasuredServer::close);
    }
}
