package dev.understudy.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs other programs. */
final class Tools {
    static final Path ROOT = Path.of(System.getProperty("understudy.root", "."));
    static final String LAUNCHER = ROOT.resolve("understudy").toString();

    private static final int LIMIT_MINUTES = 2;

    private Tools() {}

    /** One of this JDK's own tools. */
    static String jdk(String tool) {
        return Path.of(System.getProperty("java.home"), "bin", tool).toString();
    }

    /** The output of a program that must succeed. */
    static String run(String... command) throws IOException, InterruptedException {
        return run(List.of(command), "");
    }

    static String run(List<String> command, String input) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        // redis-benchmark spins for ever once its server is gone.
        var unused = process.onExit()
                .orTimeout(LIMIT_MINUTES, TimeUnit.MINUTES)
                .exceptionally(late -> process.destroyForcibly());
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(UTF_8));
        }
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " failed:\n" + output);
        }
        return output;
    }

    /** The number that a pattern's group finds in a text. */
    static long number(String pattern, String text) {
        Matcher matcher = Pattern.compile(pattern).matcher(text);
        if (!matcher.find()) {
            throw new IllegalStateException("no " + pattern + " in:\n" + text);
        }
        return Long.parseLong(matcher.group(1));
    }
}
