package dev.understudy.benchmarks;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs the suites named on the command line, or all but the soak, and prints Markdown tables. */
public final class Benchmarks {
    private interface Suite {
        void run() throws Exception;
    }

    private static final Map<String, Suite> SUITES = new LinkedHashMap<>();

    static {
        SUITES.put("engine", EngineSuite::run);
        SUITES.put("bitmaps", BitmapSuite::run);
        SUITES.put("proxy", ProxySuite::forwarding);
        SUITES.put("network", NetworkSuite::run);
        SUITES.put("replay", ReplaySuite::run);
        SUITES.put("harm", ProxySuite::unhealthyShadows);
        SUITES.put("memory", KeyspaceSuite::run);
        SUITES.put("start", StartSuite::run);
        SUITES.put("check", CheckSuite::run);
        SUITES.put("growth", GrowthSuite::run);
        SUITES.put("jmh", () -> org.openjdk.jmh.Main.main(new String[] {"dev.understudy"}));
        SUITES.put("soak", SoakSuite::run);
    }

    private Benchmarks() {}

    public static void main(String[] args) throws Exception {
        List<String> chosen = args.length > 0
                ? List.of(args)
                : SUITES.keySet().stream().filter(name -> !name.equals("soak")).toList();
        if (!SUITES.keySet().containsAll(chosen)) {
            System.err.println("usage: benchmarks/run [SUITE...], where a suite is one of " + SUITES.keySet());
            System.exit(2);
        }
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
        System.out.printf(
                "Java %s on %d cores. Each ratio is the median of %d interleaved rounds, with the lowest and highest.%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), SideBySide.ROUNDS);
        for (String name : chosen) {
            Objects.requireNonNull(SUITES.get(name)).run();
        }
    }
}
