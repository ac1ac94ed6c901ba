package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.Writer;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A redis-server process that cannot outlive this JVM.
 *
 * <p>It runs under a small shell script, the watchdog, whose standard input is a pipe from us. When the pipe closes,
 * because we closed it or because the kernel did after {@code kill -9}, the watchdog kills the server and deletes its
 * folder. Both are outside our process group, so a terminal's Ctrl-C reaches us alone, and we choose when they end.
 *
 * @param pid that of redis-server itself
 */
record ServerProcess(Process watchdog, long pid) {
    private static final String WATCHDOG = """
            trap '' HUP INT TERM PIPE
            folder=$1
            shift
            mkdir -m 700 "$folder" && cd "$folder" || exit
            echo made
            if read -r _; then
              exec 3<&0
              ./redis-server "$@" 3<&- &
              server=$!
              { read -r _ <&3; kill -KILL "$server"; } &
              wait "$server" 2>/dev/null
              kill -KILL "$!" 2>/dev/null
              wait
            fi
            cd / && rm -rf "$folder"
            """;

    private static final Pattern READY = Pattern.compile("([0-9]+):[A-Z] .*Ready to accept connections.*");
    private static final Pattern LOG_PREFIX = Pattern.compile("^[0-9]+:[A-Z] .*?:[0-9.]+ [#*] ");
    private static final int REPORTED_LINES = 3;
    private static final int TIMEOUT_SECONDS = 30;

    /** Returns once the server accepts connections. */
    static ServerProcess start(URL binary, List<String> arguments) throws IOException {
        Path folder = Path.of(System.getProperty("java.io.tmpdir"), "understudy-redis-" + UUID.randomUUID())
                .toAbsolutePath();
        List<String> command = new ArrayList<>(inOwnProcessGroup());
        command.addAll(List.of("/bin/sh", "-c", WATCHDOG, "understudy-watchdog", folder.toString()));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        // Redis will not start in a locale that is not installed, and SORT ALPHA would vary with the locale.
        builder.environment().put("LC_ALL", "C");
        Process watchdog = launch(builder);
        try {
            BufferedReader output = watchdog.inputReader(UTF_8);
            String greeting = output.readLine();
            if (!"made".equals(greeting)) {
                throw new IOException(greeting == null ? "cannot make " + folder : greeting);
            }
            install(binary, folder.resolve("redis-server"));
            watchdog.getOutputStream().write('\n');
            watchdog.getOutputStream().flush();
            return new ServerProcess(watchdog, awaitReady(output));
        } catch (IOException | RuntimeException e) {
            stop(watchdog);
            throw e;
        }
    }

    void stop() {
        stop(watchdog);
    }

    private static void stop(Process watchdog) {
        try {
            watchdog.getOutputStream().close();
        } catch (IOException ignored) {
            // The watchdog has already gone, which it does only after cleaning up.
        }
        // Unlike waitFor, this waits in an interrupted thread too.
        watchdog.onExit()
                .completeOnTimeout(watchdog, TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    /** macOS has no setsid, but its sh is one that does job control without a terminal. */
    static List<String> inOwnProcessGroup() {
        return Stream.of("/usr/bin/setsid", "/bin/setsid")
                .filter(path -> new File(path).canExecute())
                .findFirst()
                .map(List::of)
                .orElse(List.of("/bin/sh", "-c", "exec 3<&0; set -m 2>/dev/null; \"$@\" <&3 & wait", "sh"));
    }

    /** A child that is forked while another start writes its binary holds that file open, and Linux then will not run it. */
    private static synchronized Process launch(ProcessBuilder builder) throws IOException {
        return builder.start();
    }

    private static synchronized void install(URL binary, Path file) throws IOException {
        try (InputStream in = binary.openStream()) {
            Files.copy(in, file);
        }
        if (!file.toFile().setExecutable(true)) {
            throw new IOException("cannot make " + file + " executable");
        }
    }

    /** Goes by the log, since an answer on the port might come from another process that took it first. */
    private static long awaitReady(BufferedReader log) throws IOException {
        CompletableFuture<Long> pid = new CompletableFuture<>();
        Thread reader = new Thread(() -> follow(log, pid), "understudy-redis-log");
        reader.setDaemon(true);
        reader.start();
        try {
            return pid.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw new IOException(e.getCause() == null ? null : e.getCause().getMessage(), e);
        } catch (TimeoutException e) {
            throw new IOException("it was not ready within " + TIMEOUT_SECONDS + " s", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    private static void follow(BufferedReader log, CompletableFuture<Long> pid) {
        Deque<String> lastLines = new ArrayDeque<>();
        try (log) {
            for (String line = log.readLine(); line != null; line = log.readLine()) {
                Matcher ready = READY.matcher(line);
                if (ready.matches()) {
                    pid.complete(Long.valueOf(ready.group(1)));
                    // A full pipe would stall the server.
                    log.transferTo(Writer.nullWriter());
                    return;
                }
                if (lastLines.size() == REPORTED_LINES) {
                    lastLines.removeFirst();
                }
                lastLines.addLast(LOG_PREFIX.matcher(line).replaceFirst(""));
            }
            pid.completeExceptionally(
                    new IOException(lastLines.isEmpty() ? "it ended without a word" : String.join("; ", lastLines)));
        } catch (IOException e) {
            pid.completeExceptionally(e);
        }
    }
}
