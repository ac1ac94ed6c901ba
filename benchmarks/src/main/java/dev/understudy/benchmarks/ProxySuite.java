package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** The proxy in front of real Redis: against plain proxies, and against itself with a shadow in trouble. */
final class ProxySuite {
    private ProxySuite() {}

    static void forwarding() throws Exception {
        Table.start(
                "The proxy with the engine as shadow, 100,000 keys",
                "Work",
                "Relay",
                "Peer",
                "Peer, per second",
                "Proxy ÷ peer",
                "Peer's CPU, µs",
                "Proxy's CPU, µs",
                "Matched",
                "Dropped");
        try (MeasuredServer backend = MeasuredServer.redis()) {
            forwarding("direct", "HAProxy", MeasuredServer.haproxy(backend.port()));
            forwarding("ordered", "twemproxy", MeasuredServer.twemproxy(backend));
        }
    }

    private static void forwarding(String relay, String peerName, MeasuredServer peer) throws Exception {
        try (peer;
                MeasuredServer primary = MeasuredServer.redis();
                ProxyProcess proxy = ProxyProcess.start(primary.uri(), "engine", relay)) {
            peer.warmUp();
            proxy.server().warmUp();
            for (String pipeline : List.of("16", "1")) {
                for (String test : List.of("SET", "GET")) {
                    Load load = new Load("-r 100000 -P " + pipeline + " -t " + test);
                    proxy.settle();
                    long commands = proxy.count("commands");
                    long matched = proxy.count("matched");
                    long dropped = proxy.count("dropped");
                    SideBySide<Result> rounds = SideBySide.of(List.of(load.against(peer), settled(load, proxy)));
                    Table.row(
                            test + ", pipeline " + pipeline,
                            "`" + relay + "`",
                            peerName,
                            rounds.median(0, Result::perSecond),
                            rounds.ratio(1, 0, Result::perSecond),
                            rounds.median(0, Result::cpuMicros),
                            rounds.median(1, Result::cpuMicros),
                            Table.percent(
                                    (proxy.count("matched") - matched) / (double) (proxy.count("commands") - commands)),
                            proxy.count("dropped") - dropped);
                }
            }
        }
    }

    static void unhealthyShadows() throws Exception {
        Table.start(
                "Clients' throughput with a shadow in trouble, ÷ that with a healthy one",
                "Shadow",
                "SET, pipeline 16",
                "SET, unpipelined");
        try (MeasuredServer healthyPrimary = MeasuredServer.redis();
                MeasuredServer healthyShadow = MeasuredServer.redis();
                ProxyProcess healthy = ProxyProcess.start(healthyPrimary.uri(), healthyShadow.uri(), "direct")) {
            healthy.server().warmUp();
            for (TroubledShadow.Trouble trouble : TroubledShadow.Trouble.values()) {
                try (MeasuredServer primary = MeasuredServer.redis();
                        TroubledShadow shadow = new TroubledShadow();
                        ProxyProcess proxy = ProxyProcess.start(primary.uri(), shadow.uri(), "direct")) {
                    proxy.server().warmUp();
                    shadow.begin(trouble);
                    Table.row(
                            trouble.name().toLowerCase(Locale.ROOT),
                            harm(new Load("-r 100000 -P 16 -t SET"), healthy, proxy),
                            harm(new Load("-r 100000 -t SET"), healthy, proxy));
                }
            }
        }
    }

    private static String harm(Load load, ProxyProcess healthy, ProxyProcess troubled) throws Exception {
        return SideBySide.of(List.of(settled(load, healthy), load.against(troubled.server())))
                .ratio(1, 0, Result::perSecond);
    }

    private static Callable<Result> settled(Load load, ProxyProcess proxy) {
        Callable<Result> run = load.against(proxy.server());
        return () -> {
            Result result = run.call();
            proxy.settle();
            return result;
        };
    }
}
