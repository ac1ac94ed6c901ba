package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;

/** The bit kernels over the socket, from one client, against Redis and against the speed of memory. */
final class BitmapSuite {
    /** A command, and how many times it passes over a value's worth of memory. */
    private record Work(String command, int passes) {}

    private static final List<Work> WORK =
            List.of(new Work("BITCOUNT a", 1), new Work("BITPOS last 1", 1), new Work("BITOP AND d a b", 3));

    private BitmapSuite() {}

    static void run() throws Exception {
        double bandwidth = bytesReadPerSecond();
        Table.start(
                String.format(Locale.ROOT, "Bitmaps, where one core reads memory at %.0f GB/s", bandwidth / 1e9),
                "Command",
                "Size",
                "Redis, per second",
                "Engine ÷ Redis",
                "Engine's share of that bandwidth");
        try (MeasuredServer redis = MeasuredServer.redis();
                MeasuredServer engine = MeasuredServer.engine()) {
            // From small to large, so that the JIT has seen many calls by the time that they are few.
            for (int kib : new int[] {1, 1024, 16 * 1024}) {
                fill(redis, kib * 1024);
                fill(engine, kib * 1024);
                for (Work work : WORK) {
                    SideBySide<Result> rounds = new Load("-c 1 " + work.command).compare(redis, engine);
                    Table.row(
                            work.command,
                            kib < 1024 ? kib + " KiB" : kib / 1024 + " MiB",
                            rounds.median(0, Result::perSecond),
                            rounds.ratio(1, 0, Result::perSecond),
                            Table.percent(rounds.median(1, Result::perSecond) * kib * 1024 * work.passes / bandwidth));
                }
            }
        }
    }

    /** Two values of noise, and one whose only set bit is its last. */
    private static void fill(MeasuredServer server, int size) throws IOException {
        Random random = new Random(1);
        try (RespConnection connection = server.connect()) {
            for (String key : List.of("a", "b", "last")) {
                byte[] value = new byte[size];
                if (!key.equals("last")) {
                    random.nextBytes(value);
                }
                value[size - 1] |= 1;
                connection.call(Ascii.bytes("SET"), Ascii.bytes(key), value);
            }
        }
    }

    /** The JDK's vectorised comparison of two arrays, far larger than any cache. */
    private static double bytesReadPerSecond() throws Exception {
        byte[] first = new byte[256 << 20];
        Arrays.fill(first, (byte) 1);
        byte[] second = first.clone();
        Callable<Double> pass = () -> SideBySide.seconds(() -> Arrays.mismatch(first, second));
        for (int i = 0; i < 100_000; i++) {
            if (Arrays.mismatch(first, 0, 1024, second, 0, 1024) >= 0) {
                throw new IllegalStateException("a clone differs");
            }
        }
        return 2.0 * first.length / SideBySide.of(List.of(pass)).median(0, seconds -> seconds);
    }
}
