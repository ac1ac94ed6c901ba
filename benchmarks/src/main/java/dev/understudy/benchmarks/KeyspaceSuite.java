package dev.understudy.benchmarks;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** What it costs to load millions of keys: the longest that another client waits meanwhile, and the memory after. */
final class KeyspaceSuite {
    private static final int KEYS = 3_000_000;
    private static final int PIPELINE = 1000;
    private static final double MIB = 1024 * 1024;

    private record Cost(String server, double worstMillis, double residentMib, double heldMib) {}

    private KeyspaceSuite() {}

    static void run() throws Exception {
        Table.start(
                "Three million keys of 16 bytes",
                "Value",
                "Server",
                "Worst PING, ms",
                "Engine ÷ it",
                "Resident, MiB",
                "Engine ÷ it",
                "Live heap or used_memory, MiB");
        for (int valueBytes : new int[] {16, 100}) {
            List<Callable<Cost>> loads = new ArrayList<>();
            loads.add(() -> load(MeasuredServer.engine(), valueBytes, true));
            Contest.PEERS.forEach(program -> loads.add(() -> load(MeasuredServer.real(program), valueBytes, false)));
            SideBySide<Cost> rounds = SideBySide.withoutWarmUp(loads);
            for (int i = 0; i < loads.size(); i++) {
                Table.row(
                        valueBytes + " bytes",
                        rounds.first(i).server(),
                        rounds.median(i, Cost::worstMillis),
                        i == 0 ? "" : rounds.ratio(0, i, Cost::worstMillis),
                        rounds.median(i, Cost::residentMib),
                        i == 0 ? "" : rounds.ratio(0, i, Cost::residentMib),
                        rounds.median(i, Cost::heldMib));
            }
        }
    }

    /** Each server is new, so the engine's figures include its JIT's start. */
    private static Cost load(MeasuredServer server, int valueBytes, boolean isEngine) throws Exception {
        try (server;
                RespConnection pings = server.connect()) {
            FutureTask<Boolean> filled = new FutureTask<>(() -> fill(server, new byte[valueBytes]));
            new Thread(filled).start();
            long worst = 0;
            while (!filled.isDone()) {
                long sentAt = System.nanoTime();
                pings.call("PING");
                worst = Math.max(worst, System.nanoTime() - sentAt);
                Thread.sleep(1);
            }
            if (!filled.get()) {
                throw new IOException(server.name() + " does not hold all the keys");
            }
            double resident = server.residentBytes() / MIB;
            return new Cost(
                    isEngine ? "The engine" : server.name(),
                    worst / 1e6,
                    resident,
                    (isEngine ? server.liveHeap() : server.info("used_memory")) / MIB);
        }
    }

    private static boolean fill(MeasuredServer server, byte[] value) throws IOException {
        byte[] set = Ascii.bytes("SET");
        try (RespConnection connection = server.connect()) {
            for (long first = 0; first < KEYS; first += PIPELINE) {
                for (int i = 0; i < PIPELINE; i++) {
                    connection.send(new byte[][] {set, Ascii.bytes("key:" + (100_000_000_000L + first + i)), value});
                }
                for (int i = 0; i < PIPELINE; i++) {
                    connection.read();
                }
            }
        }
        return server.info("db0:keys") == KEYS;
    }
}
