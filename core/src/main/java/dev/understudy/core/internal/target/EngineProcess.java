package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Dialect;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine in a JVM of its own, where it can neither take this one's heap nor pause it, and cannot outlive it. */
public final class EngineProcess {
    private static final int TIMEOUT_SECONDS = 60;

    /** They are meant for this JVM: an agent's port would be taken, and a second collector is refused. */
    private static final List<String> JVM_VARIABLES = List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

    /**
     * How the engine runs.
     *
     * @param disposable whether its data is only a copy. If so, it is started again, empty, when it dies or is full: its
     *     refusals for lack of memory would otherwise be taken for faults
     * @param notices is told when it dies or is full
     */
    public record Settings(long heapMegabytes, boolean disposable, Consumer<String> notices) {}

    private final Dialect dialect;
    private final Settings settings;
    private @Nullable Process process;
    private int port;
    private boolean stopped;

    private EngineProcess(Dialect dialect, Settings settings) {
        this.dialect = dialect;
        this.settings = settings;
    }

    static Target start(Dialect dialect, Settings settings) {
        EngineProcess engine = new EngineProcess(dialect, settings);
        Runnable stopper = Shutdown.stopAtExit(engine::stop);
        try {
            return RunningTarget.adopt(Endpoint.loopback(engine.launch()), "engine", stopper);
        } catch (IOException e) {
            stopper.run();
            throw new CannotRunException("the engine did not start: " + e.getMessage(), e);
        }
    }

    /** Returns the port once the engine listens. After the first time, it is the same port. */
    private int launch() throws IOException {
        Process child = spawn();
        CompletableFuture<Boolean> ready = new CompletableFuture<>();
        var unused = ready.orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS).exceptionally(late -> kill(child));
        BufferedReader output = child.inputReader(UTF_8);
        String lastLine = "it ended without a word";
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(EngineMain.READY) && ready.complete(true)) {
                port = Integer.parseInt(line.substring(EngineMain.READY.length()));
                Thread follower = new Thread(() -> follow(child, output), "understudy-engine-log");
                follower.setDaemon(true);
                follower.start();
                return port;
            }
            lastLine = line.isBlank() || line.startsWith("\t") ? lastLine : line;
        }
        throw new IOException(ready.complete(false) ? lastLine : "it was not ready within " + TIMEOUT_SECONDS + " s");
    }

    private synchronized Process spawn() throws IOException {
        if (stopped) {
            throw new IOException("interrupted");
        }
        // A terminal's Ctrl-C must reach us alone, so that the engine is still there to answer the last commands.
        List<String> command =
                new ArrayList<>(File.separatorChar == '/' ? ServerProcess.inOwnProcessGroup() : List.of());
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + settings.heapMegabytes() + "m",
                "-XX:+UseSerialGC",
                "-XX:" + (settings.disposable() ? "+" : "-") + "ExitOnOutOfMemoryError",
                "--enable-native-access=ALL-UNNAMED",
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"),
                EngineMain.class.getName(),
                dialect.toString(),
                Integer.toString(port),
                Boolean.toString(settings.disposable())));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeAll(JVM_VARIABLES);
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        process = builder.start();
        return process;
    }

    /** Passes on what the engine prints, which it does only when something is wrong, and then deals with its end. */
    private void follow(Process child, BufferedReader output) {
        try (output) {
            output.lines().forEach(line -> tell("engine: " + line));
        } catch (IOException | UncheckedIOException closed) {
            // We have killed it.
        }
        int status = child.onExit().join().exitValue();
        String what = status == EngineMain.FULL
                ? "The engine has filled its heap of " + settings.heapMegabytes() + " MiB, which --engine-heap-mb sets."
                : "The engine's process has ended with status " + status + ".";
        if (!settings.disposable()) {
            tell(what);
            return;
        }
        tell(what + " It starts again, empty.");
        try {
            launch();
        } catch (IOException e) {
            tell("The engine did not start again: " + e.getMessage());
        }
    }

    private synchronized void tell(String notice) {
        if (!stopped) {
            settings.notices().accept(notice);
        }
    }

    private synchronized void stop() {
        stopped = true;
        if (process != null) {
            kill(process);
        }
    }

    /** This also closes its input, which ends the JVM where a shell stands between us. Says whether it has ended. */
    private static boolean kill(Process child) {
        return !child.destroyForcibly()
                .onExit()
                .completeOnTimeout(child, TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .join()
                .isAlive();
    }
}
