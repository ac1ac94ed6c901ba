package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;

/** The bit kernels over the socket, from one client, against real servers. */
final class BitmapSuite {
    private static final List<String> WORK = List.of(
            "BITCOUNT a",
            "BITPOS last 1",
            "BITOP AND d a b",
            "BITOP OR d a b",
            "BITOP XOR d a b",
            "BITOP NOT d a",
            "BITOP DIFF d a b",
            "BITOP DIFF1 d a b",
            "BITOP ANDOR d a b",
            "BITOP ONE d a b");

    private BitmapSuite() {}

    static void run() throws Exception {
        try (Contest contest = Contest.start()) {
            // On small values the JIT sees many calls in little time.
            fill(contest.engine(), 64 << 10);
            for (String command : WORK) {
                new Load("-P 16 " + command).run(contest.engine(), 50_000);
            }
            for (int mib : new int[] {1, 16}) {
                Contest.startTable("Bitmaps of " + mib + " MiB");
                for (MeasuredServer server : contest.servers()) {
                    fill(server, mib << 20);
                }
                for (String command : WORK) {
                    contest.measureWhereKnown(command, command, new Load("-c 1 " + command)::against);
                }
                contest.measure("BITCOUNT a, first after SET a", server -> () -> firstCounts(server, mib << 20));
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

    /** Only the BITCOUNT is timed. The CPU time is that of the pair, so it would show a count that was made at the SET. */
    private static Result firstCounts(MeasuredServer server, int size) throws IOException {
        byte[] value = new byte[size];
        new Random(2).nextBytes(value);
        LongStream.Builder times = LongStream.builder();
        double cpuBefore = server.cpuMicros();
        try (RespConnection connection = server.connect()) {
            for (long start = System.nanoTime();
                    System.nanoTime() - start < SideBySide.ROUND_SECONDS * 1e9;
                    value[0]++) {
                connection.call(Ascii.bytes("SET"), Ascii.bytes("a"), value);
                long sentAt = System.nanoTime();
                connection.call("BITCOUNT", "a");
                times.add(System.nanoTime() - sentAt);
            }
        }
        long[] nanos = times.build().sorted().toArray();
        return new Result(
                nanos.length * 1e9 / LongStream.of(nanos).sum(),
                nanos[nanos.length * 99 / 100] / 1e6,
                (server.cpuMicros() - cpuBefore) / nanos.length);
    }
}
