package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A shell command with all that it starts, none of which can outlive this JVM. As in {@link ServerProcess}, a watchdog
 * reads a pipe from us: a line asks the group to end, and the pipe's end kills it.
 */
final class ProcessGroup {
    private static final String ENDED = "(the command ended with status ";
    private static final String WATCHDOG = """
            { trap : TERM; /bin/sh -c "$1" </dev/null; echo "$2$?)"; } &
            exec >/dev/null 2>&1
            trap '' HUP INT TERM
            read -r _ || unasked=1
            kill -TERM 0
            if [ "$unasked" ]; then sleep 2; else read -r _; fi
            kill -KILL 0
            """;

    private static final int SECONDS_TO_END = 3;
    private static final int KEPT_BYTES = 4096;
    private static final int KEPT_LINES = 12;

    private final Process watchdog;

    private final CompletableFuture<Boolean> silent = new CompletableFuture<>();

    /** The end of what it has printed. */
    private volatile String output = "";

    private ProcessGroup(Process watchdog) {
        this.watchdog = watchdog;
    }

    static ProcessGroup start(String command) {
        List<String> words = new ArrayList<>(ServerProcess.inOwnProcessGroup());
        words.addAll(List.of("/bin/sh", "-c", WATCHDOG, "understudy-watchdog", command, ENDED));
        try {
            ProcessGroup group = new ProcessGroup(
                    new ProcessBuilder(words).redirectErrorStream(true).start());
            Thread reader = new Thread(group::follow, "understudy-server-log");
            reader.setDaemon(true);
            reader.start();
            return group;
        } catch (IOException e) {
            throw new CannotRunException("cannot run a shell: " + e.getMessage(), e);
        }
    }

    boolean hasEnded() {
        return output.contains(ENDED);
    }

    /** Ends the group, and gives the last lines that it printed before it was told to. */
    List<String> stop() {
        // A server that is crashing has closed its sockets before its last words have reached us.
        silent.copy().completeOnTimeout(false, 200, TimeUnit.MILLISECONDS).join();
        List<String> lines = output.lines()
                .filter(line -> !line.isBlank())
                .map(line -> line.replaceAll("\\p{Cntrl}", " "))
                .toList();
        try (OutputStream pipe = watchdog.getOutputStream()) {
            pipe.write('\n');
            pipe.flush();
            silent.copy()
                    .completeOnTimeout(false, SECONDS_TO_END, TimeUnit.SECONDS)
                    .join();
        } catch (IOException gone) {
            // Only the group's own kill ends the watchdog.
        }
        CompletableFuture.allOf(silent, watchdog.onExit())
                .completeOnTimeout(null, SECONDS_TO_END, TimeUnit.SECONDS)
                .join();
        return lines.subList(Math.max(0, lines.size() - KEPT_LINES), lines.size());
    }

    /** Reads for as long as any process of the command lives, since a full pipe would stall it. */
    private void follow() {
        char[] chunk = new char[KEPT_BYTES];
        try (Reader log = watchdog.inputReader(UTF_8)) {
            for (int length = log.read(chunk); length >= 0; length = log.read(chunk)) {
                String longer = output + new String(chunk, 0, length);
                output = longer.substring(Math.max(0, longer.length() - KEPT_BYTES));
            }
        } catch (IOException closed) {
            // The watchdog has gone.
        }
        silent.complete(true);
    }
}
