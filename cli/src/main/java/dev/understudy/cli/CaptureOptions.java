package dev.understudy.cli;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.proxy.internal.capture.CaptureWriter;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code proxy} that record its traffic. */
final class CaptureOptions {
    private static final int DEFAULT_MEGABYTES = 4096;

    @Option(
            names = "--capture",
            paramLabel = "FILE",
            description =
                    "Record the commands in this file, for replay. There is then no shadow unless --shadow names one.")
    private @Nullable Path file;

    @Option(
            names = "--capture-max-mb",
            paramLabel = "N",
            description = "Keep about this many MiB of the latest commands, in FILE and FILE.1 to FILE.7. Default: "
                    + DEFAULT_MEGABYTES + ".")
    private @Nullable Integer megabytes;

    boolean isGiven() {
        if (file == null && megabytes != null) {
            throw new CannotRunException("--capture-max-mb needs --capture");
        } else if (megabytes != null && megabytes < 1) {
            throw new CannotRunException("--capture-max-mb must be at least 1, not " + megabytes);
        }
        return file != null;
    }

    /** Null without {@code --capture}. */
    @Nullable
    CaptureWriter open(Consumer<String> notices) {
        return file == null
                ? null
                : new CaptureWriter(file, (long) requireNonNullElse(megabytes, DEFAULT_MEGABYTES) << 20, notices);
    }
}
