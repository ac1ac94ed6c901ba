package dev.understudy.benchmarks;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** The proxy's memory in a 256 MB heap, over ten minutes of full load with a frozen shadow and 5,000 connections. */
final class SoakSuite {
    private static final int MINUTES = Integer.getInteger("minutes", 10);
    private static final double MIB = 1024 * 1024;

    private SoakSuite() {}

    static void run() throws Exception {
        Table.start(
                "Proxy in a 256 MB heap, with a frozen shadow",
                "Minute",
                "Connections",
                "Commands",
                "Live heap, MiB",
                "Resident, MiB");
        try (Contestant primary = Contestant.redis();
                Contestant shadow = Contestant.redis();
                ShadowProxy proxy = ShadowProxy.start(primary, shadow.uri(), "-Xmx256m")) {
            shadow.signal("STOP");
            for (int minute = 1; minute <= MINUTES; minute++) {
                int connections = minute % 2 == 0 ? 5000 : 50;
                Load load = new Load("-c " + connections + " -P 16 -r 1000000 -t SET");
                long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(55);
                while (System.nanoTime() - end < 0) {
                    load.run(proxy.server(), 3_000_000);
                }
                // The heap is measured under load, with every connection open.
                CompletableFuture<Long> live = CompletableFuture.supplyAsync(
                        () -> liveHeap(proxy), CompletableFuture.delayedExecutor(1500, TimeUnit.MILLISECONDS));
                load.run(proxy.server(), 6_000_000);
                Table.row(
                        minute,
                        connections,
                        (double) proxy.count("commands"),
                        live.join() / MIB,
                        proxy.server().residentBytes() / MIB);
            }
        }
    }

    private static long liveHeap(ShadowProxy proxy) {
        try {
            return proxy.server().liveHeap();
        } catch (IOException | InterruptedException e) {
            throw new CompletionException(e);
        }
    }
}
