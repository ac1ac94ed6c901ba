package dev.understudy.benchmarks;

import java.io.IOException;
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
                "Connections to the primary",
                "Commands",
                "Live heap, MiB",
                "Resident, MiB");
        try (MeasuredServer primary = MeasuredServer.redis();
                MeasuredServer shadow = MeasuredServer.redis();
                ProxyProcess proxy = ProxyProcess.start(primary.uri(), shadow.uri(), "direct", "-Xmx256m")) {
            shadow.signal("STOP");
            Process load = new Load("-c 5000 -P 16 -r 1000000 -t SET").start(proxy.server(), Integer.MAX_VALUE);
            try {
                for (int minute = 1; minute <= MINUTES; minute++) {
                    if (load.waitFor(1, TimeUnit.MINUTES)) {
                        throw new IOException("redis-benchmark stopped, with status " + load.exitValue());
                    }
                    Table.row(
                            minute,
                            (double) primary.info("connected_clients"),
                            (double) proxy.count("commands"),
                            proxy.server().liveHeap() / MIB,
                            proxy.server().residentBytes() / MIB);
                }
            } finally {
                load.destroyForcibly();
            }
        }
    }
}
