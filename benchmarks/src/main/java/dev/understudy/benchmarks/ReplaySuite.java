package dev.understudy.benchmarks;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;

/** {@code replay} against {@code redis-cli --pipe}, which sends the same commands to one server and compares nothing. */
final class ReplaySuite {
    private static final int MEGABYTES = Integer.getInteger("megabytes", 1000);
    private static final int KEYS = 10_000;
    private static final int CLIENTS = 32;

    /** What is in use after a full collection is what is live. */
    private static final Pattern COLLECTION = Pattern.compile("Pause Full .*->(\\d+)M");

    private ReplaySuite() {}

    static void run() throws Exception {
        Path folder = Files.createTempDirectory("replay");
        try (MeasuredServer reference = MeasuredServer.redis();
                MeasuredServer target = MeasuredServer.redis()) {
            Table.start(
                    "Replay of " + MEGABYTES + " MB",
                    "Values",
                    "Commands",
                    "redis-cli --pipe, s",
                    "replay, s",
                    "Speed, replay ÷ pipe");
            for (int valueBytes : new int[] {64, 1024}) {
                long commands = write(folder, MEGABYTES, valueBytes);
                SideBySide<Double> rounds = SideBySide.withoutWarmUp(List.<Callable<Double>>of(
                        () -> pipe(folder, target),
                        () -> SideBySide.seconds(() -> replay(folder, reference, target, ""))));
                Table.row(
                        valueBytes + " bytes",
                        String.format(Locale.ROOT, "%,d", commands),
                        rounds.median(0, s -> s),
                        rounds.median(1, s -> s),
                        rounds.ratio(0, 1, s -> s));
            }
            Table.start("Memory of a replay, in a heap of 128 MiB", "Traffic, MB", "Most live, MiB");
            for (int megabytes : new int[] {MEGABYTES / 10, MEGABYTES}) {
                write(folder, megabytes, 64);
                String output = replay(folder, reference, target, "-Xmx128m -Xlog:gc");
                Optional<Long> live = COLLECTION
                        .matcher(output)
                        .results()
                        .map(used -> Long.valueOf(used.group(1)))
                        .max(Long::compare);
                Table.row(megabytes, live.map(String::valueOf).orElse("no full collection"));
            }
        } finally {
            for (String name : List.of("traffic.txt", "traffic.resp", "")) {
                Files.deleteIfExists(folder.resolve(name));
            }
        }
    }

    /** The same commands as MONITOR prints them and as a client sends them, until the second file has this size. */
    private static long write(Path folder, int megabytes, int valueBytes) throws IOException {
        Random random = new Random(1);
        String value = "v".repeat(valueBytes);
        long commands = 0;
        try (Writer monitor = Files.newBufferedWriter(folder.resolve("traffic.txt"));
                Writer wire = Files.newBufferedWriter(folder.resolve("traffic.resp"))) {
            for (long bytes = 0; bytes < megabytes * 1_000_000L; commands++) {
                String key = "key:" + random.nextInt(KEYS);
                List<String> words = random.nextBoolean() ? List.of("SET", key, value) : List.of("GET", key);
                monitor.write("1700000000.000000 [0 127.0.0.1:" + (40_000 + commands % CLIENTS) + "] \""
                        + String.join("\" \"", words) + "\"\n");
                StringBuilder request = new StringBuilder("*" + words.size() + "\r\n");
                words.forEach(word -> request.append('$')
                        .append(word.length())
                        .append("\r\n")
                        .append(word)
                        .append("\r\n"));
                wire.append(request);
                bytes += request.length();
            }
        }
        return commands;
    }

    private static double pipe(Path folder, MeasuredServer server) throws Exception {
        double seconds = SideBySide.seconds(() -> Tools.run(
                "sh",
                "-c",
                "redis-cli -p $0 --pipe < \"$1\"",
                "" + server.port(),
                folder.resolve("traffic.resp").toString()));
        server.call("FLUSHALL");
        return seconds;
    }

    /** It fails unless every command was compared, and matched. */
    private static String replay(Path folder, MeasuredServer reference, MeasuredServer target, String jvmFlags)
            throws IOException, InterruptedException {
        return Tools.run(
                "env",
                "JAVA_OPTS=" + jvmFlags,
                Tools.LAUNCHER,
                "replay",
                folder.resolve("traffic.txt").toString(),
                "--reference",
                reference.uri(),
                "--target",
                target.uri(),
                "--min-conclusive",
                "1");
    }
}
