package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.Shutdown;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A JVM of its own that starts a target and never closes it, for tests of what its end leaves behind. */
final class ChildProcess implements AutoCloseable {
    static final int STATUS_AFTER_DRAINING = 7;

    private final Process process;

    ChildProcess(String target, Path temporaryFolder) throws IOException {
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + temporaryFolder,
                        "-cp",
                        System.getProperty("java.class.path"),
                        ChildProcess.class.getName(),
                        target)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(readLine()).isEqualTo("started");
    }

    public static void main(String[] args) throws IOException {
        Target target = TargetSpec.parse(args[0]).start();
        Shutdown.Registration draining = Shutdown.finishWith(() -> {
            // Blocks in the server for long enough that anything which stops it too early would show.
            System.out.println(Identification.ask(target.endpoint(), "BLPOP", "nothing", "0.5")
                    .map(reply -> "drained")
                    .orElse("lost the server"));
            return STATUS_AFTER_DRAINING;
        });
        System.out.println("started");
        if (System.in.read() == 'f') {
            draining.close();
            throw new IllegalStateException("told to fail");
        }
    }

    ProcessHandle handle() {
        return process.toHandle();
    }

    void fail() throws IOException {
        process.getOutputStream().write('f');
        process.getOutputStream().flush();
    }

    String readLine() {
        return CompletableFuture.supplyAsync(
                        () -> process.inputReader(UTF_8).lines().findFirst().orElse("no more output"))
                .orTimeout(2, TimeUnit.MINUTES)
                .join();
    }

    int exitStatus() {
        return process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
