package dev.understudy.core.internal.target;

import dev.understudy.engine.Dialect;
import dev.understudy.engine.Engine;
import dev.understudy.engine.internal.core.Memory;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * What runs in the JVM of an {@link EngineProcess}. It ends when its standard input does, which the kernel sees to even
 * if the parent is killed.
 */
final class EngineMain {
    static final String READY = "The engine listens on port ";

    /** The status with which {@code -XX:+ExitOnOutOfMemoryError} ends a JVM. */
    static final int FULL = 3;

    private EngineMain() {}

    /** Takes the dialect, the port or 0, and whether to end when the heap is full. */
    public static void main(String[] args) {
        Thread watcher = new Thread(EngineMain::endWithParent, "understudy-parent");
        watcher.setDaemon(true);
        watcher.start();
        if (Boolean.parseBoolean(args[2])) {
            Memory.whenHeapIsFull(() -> Runtime.getRuntime().halt(FULL));
        }
        yieldToParent();
        try (Engine engine = Engine.builder()
                .dialect(Dialect.named(args[0]))
                .port(Integer.parseInt(args[1]))
                .start()) {
            System.out.println(READY + engine.port());
            engine.awaitStop();
        } catch (UncheckedIOException e) {
            System.out.println(e.getMessage());
            System.exit(1);
        }
    }

    private static void endWithParent() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException broken) {
            // As good as its end.
        }
        Runtime.getRuntime().halt(0);
    }

    /** When a machine or a container runs out of memory, Linux kills the process with the highest score. */
    private static void yieldToParent() {
        try {
            Files.writeString(Path.of("/proc/self/oom_score_adj"), "1000", StandardOpenOption.WRITE);
        } catch (IOException notLinux) {
            // The bound on the heap is all that we have there.
        }
    }
}
