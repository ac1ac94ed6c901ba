package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** The proxy in front of real Redis: against twemproxy, and against itself with a shadow in trouble. */
final class ProxySuite {
    private ProxySuite() {}

    static void forwarding() throws Exception {
        Table.start(
                "The ordered relay with the engine as shadow, 100,000 keys",
                "Work",
                "Redis direct, per second",
                "twemproxy ÷ direct",
                "Proxy ÷ twemproxy",
                "Matched",
                "Dropped");
        try (MeasuredServer direct = MeasuredServer.redis();
                MeasuredServer primary = MeasuredServer.redis();
                MeasuredServer twemproxy = MeasuredServer.twemproxy(direct);
                ProxyProcess proxy = ProxyProcess.start(primary.uri(), "engine", "ordered")) {
            twemproxy.warmUp();
            proxy.server().warmUp();
            for (String pipeline : List.of("16", "1")) {
                for (String test : List.of("SET", "GET")) {
                    Load load = new Load("-r 100000 -P " + pipeline + " -t " + test);
                    long commands = proxy.count("commands");
                    long matched = proxy.count("matched");
                    long dropped = proxy.count("dropped");
                    SideBySide<Result> rounds =
                            SideBySide.of(List.of(load.against(direct), load.against(twemproxy), settled(load, proxy)));
                    Table.row(
                            test + ", pipeline " + pipeline,
                            rounds.median(0, Result::perSecond),
                            rounds.ratio(1, 0, Result::perSecond),
                            rounds.ratio(2, 1, Result::perSecond),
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
