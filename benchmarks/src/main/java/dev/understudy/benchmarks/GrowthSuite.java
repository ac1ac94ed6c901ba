package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import dev.understudy.resp.internal.CliQuoting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How the cost of one operation grows at ten times the size. 1 is constant and 10 is linear; Redis stands beside it. */
final class GrowthSuite {
    private static final int SMALL = 20_000;

    /** Fills key {@code %k} to a size: {@code %i} counts up. In the command, {@code __rand_int__} picks among those. */
    private record Work(String complexity, String fill, String command) {}

    private static final List<Work> COLLECTIONS = List.of(
            new Work("1", "SET %k:%i v", "GET %k:__rand_int__"),
            new Work("1", "SET %k:%i v EX 9999", "SET %k:__rand_int__ v EX 9999"),
            new Work("1", "RPUSH %k %i", "LMOVE %k %k LEFT RIGHT"),
            new Work("N", "RPUSH %k %i", "LPOS %k none"),
            new Work("1", "HSET %k %i v", "HSET %k __rand_int__ w"),
            new Work("1", "HSET %k %i v", "HSCAN %k 0"),
            new Work("1", "SADD %k m%i", "SRANDMEMBER %k 5"),
            new Work("1", "SADD %k m%i", "SINTERCARD 2 %k %k LIMIT 5"),
            new Work("log N", "ZADD %k %i %i", "ZINCRBY %k 1000 __rand_int__"),
            new Work("log N", "ZADD %k %i %i", "ZRANK %k __rand_int__"),
            new Work("log N", "ZADD %k %i %i", "ZRANGE %k __rand_int__ +inf BYSCORE LIMIT 0 5"),
            new Work("log N", "ZADD %k %i %i", "ZCOUNT %k __rand_int__ +inf"),
            new Work("log N", "XADD %k %i-1 f v", "XRANGE %k __rand_int__ + COUNT 5"),
            new Work("1", "XADD %k %i-1 f v", "XADD %k MAXLEN %n * f v"),
            new Work("1", "PFADD %k %i", "PFADD %k __rand_int__"),
            new Work("1", "APPEND %k %i", "APPEND %k x"));

    private GrowthSuite() {}

    static void run() throws Exception {
        try (MeasuredServer redis = MeasuredServer.redis();
                MeasuredServer engine = MeasuredServer.engine()) {
            Table.start("Cost at ten times the size", "Work", "Documented", "Engine", "Redis");
            List<MeasuredServer> servers = List.of(engine, redis);
            for (Work work : COLLECTIONS) {
                for (MeasuredServer server : servers) {
                    server.call("FLUSHALL");
                    fill(server, work, SMALL);
                    fill(server, work, 10 * SMALL);
                }
                String name = work.command.replace("%k", "k").replace("%n", "N").replace("__rand_int__", "R");
                row(name + ", 20,000 to 200,000", work.complexity, SMALL, size -> flags(work, size), servers);
            }
            row("SET and GET, 100 KB to 1 MB", "N", 100_000, size -> "-c 4 -d " + size + " -t SET,GET", servers);
            row("GET, 50 to 500 connections", "1", 50, size -> "-c " + size + " GET none", servers);
        }
        fixtures();
    }

    /** The flags are redis-benchmark's for a size. */
    private static void row(
            String name, String complexity, int size, IntFunction<String> flags, List<MeasuredServer> servers)
            throws Exception {
        SideBySide<Result> rounds = SideBySide.of(servers.stream()
                .flatMap(server -> Stream.of(size, 10 * size).map(each -> new Load(flags.apply(each)).against(server)))
                .toList());
        Table.row(
                name,
                "O(" + complexity + ")",
                rounds.ratio(0, 1, Result::perSecond),
                rounds.ratio(2, 3, Result::perSecond));
    }

    private static String flags(Work work, int size) {
        String pipeline = work.complexity.equals("N") ? "" : "-P 32 ";
        return "-c 2 " + pipeline + "-r " + size + " "
                + work.command.replace("%k", "k" + size).replace("%n", "" + size);
    }

    private static void fill(MeasuredServer server, Work work, int size) throws IOException {
        String line = work.fill.replace("%k", "k" + size);
        server.call(IntStream.range(0, size)
                .mapToObj(i -> CliQuoting.split(line.replace("%i", "%012d".formatted(i))))
                .toList());
    }

    private static void fixtures() throws Exception {
        Path folder = Files.createTempDirectory("fixtures");
        folder.toFile().deleteOnExit();
        SideBySide<Double> rounds =
                SideBySide.of(List.of(CheckSuite.check(write(folder, 1000)), CheckSuite.check(write(folder, 10_000))));
        Table.row("check, 1,000 to 10,000 cases", "O(N)", rounds.ratio(1, 0, seconds -> seconds), "");
    }

    private static String write(Path folder, int cases) throws IOException {
        Path file = folder.resolve(cases + ".yaml");
        file.toFile().deleteOnExit();
        Files.writeString(
                file,
                IntStream.range(0, cases)
                        .mapToObj(
                                i -> "  - {name: case %d, steps: [{run: INCRBY k %d, reply: %d}]}\n".formatted(i, i, i))
                        .collect(Collectors.joining("", "cases:\n", "")));
        return file.toString();
    }
}
