package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.EngineProcess;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The flag of {@code proxy} for an engine that it starts. */
final class EngineHeapOption {
    private static final int LEAST_MEGABYTES = 32;

    @Option(
            names = "--engine-heap-mb",
            paramLabel = "N",
            description = "The heap, in MiB, of the engine's own process. Default: half of the proxy's.")
    private long megabytes = Math.max(LEAST_MEGABYTES, Runtime.getRuntime().maxMemory() >> 21);

    EngineProcess.Settings settings(boolean disposable, Consumer<String> notices) {
        if (megabytes < LEAST_MEGABYTES) {
            throw new CannotRunException("--engine-heap-mb must be at least " + LEAST_MEGABYTES + ", not " + megabytes);
        }
        return new EngineProcess.Settings(megabytes, disposable, notices);
    }
}
