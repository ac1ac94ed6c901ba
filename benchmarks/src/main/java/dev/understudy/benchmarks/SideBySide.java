package dev.understudy.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Measures several contestants in turns, so that whatever else the machine does falls on all of them alike. */
final class SideBySide<T> {
    static final int ROUNDS = Integer.getInteger("rounds", 5);
    static final double ROUND_SECONDS = Double.parseDouble(System.getProperty("seconds", "2"));

    private static final int WARM_UP_ROUNDS = 2;

    private final List<List<T>> results = new ArrayList<>();

    private SideBySide() {}

    static <T> SideBySide<T> of(List<? extends Callable<T>> servers) throws Exception {
        return of(servers, WARM_UP_ROUNDS);
    }

    /** For contestants that start afresh in each round. */
    static <T> SideBySide<T> withoutWarmUp(List<? extends Callable<T>> servers) throws Exception {
        return of(servers, 0);
    }

    private static <T> SideBySide<T> of(List<? extends Callable<T>> servers, int warmUpRounds) throws Exception {
        SideBySide<T> rounds = new SideBySide<>();
        servers.forEach(server -> rounds.results.add(new ArrayList<>()));
        for (int round = -warmUpRounds; round < ROUNDS; round++) {
            for (int turn = 0; turn < servers.size(); turn++) {
                int who = Math.floorMod(round + turn, servers.size());
                T result = servers.get(who).call();
                if (round >= 0) {
                    rounds.results.get(who).add(result);
                }
            }
        }
        return rounds;
    }

    /** How many seconds a task takes. */
    static double seconds(Callable<?> task) throws Exception {
        long start = System.nanoTime();
        task.call();
        return (System.nanoTime() - start) / 1e9;
    }

    T first(int server) {
        return results.get(server).get(0);
    }

    double median(int server, ToDoubleFunction<T> figure) {
        return results.get(server).stream().mapToDouble(figure).sorted().toArray()[ROUNDS / 2];
    }

    /** One contestant's figure over another's, round by round: such as "1.42 (1.38–1.51)". */
    String ratio(int server, int baseline, ToDoubleFunction<T> figure) {
        double[] ratios = IntStream.range(0, ROUNDS)
                .mapToDouble(round -> figure.applyAsDouble(results.get(server).get(round))
                        / figure.applyAsDouble(results.get(baseline).get(round)))
                .sorted()
                .toArray();
        return String.format(Locale.ROOT, "%.2f (%.2f–%.2f)", ratios[ROUNDS / 2], ratios[0], ratios[ROUNDS - 1]);
    }
}
