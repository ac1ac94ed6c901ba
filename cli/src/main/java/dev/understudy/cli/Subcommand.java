package dev.understudy.cli;

import dev.understudy.core.internal.Shutdown;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What the subcommands share: their two streams, and a way to end in order on Ctrl-C. */
abstract class Subcommand implements Callable<Integer> {
    @Spec
    private @Nullable CommandSpec spec;

    final PrintWriter out() {
        return Objects.requireNonNull(spec).commandLine().getOut();
    }

    final PrintWriter err() {
        return Objects.requireNonNull(spec).commandLine().getErr();
    }

    /** Prints a line, and flushes it. */
    final void print(String text) {
        out().println(text);
        out().flush();
    }

    /** The same on standard error. */
    final void notify(String notice) {
        err().println(notice);
        err().flush();
    }

    final boolean wasGiven(String flag) {
        return Objects.requireNonNull(spec).commandLine().getParseResult().hasMatchedOption(flag);
    }

    /** Runs a job. On Ctrl-C it is told to stop, and has so many seconds to end with a status of its own. */
    static int finishOnInterrupt(Runnable stop, long seconds, IntSupplier job) {
        CompletableFuture<Integer> status = new CompletableFuture<>();
        Shutdown.Registration onInterrupt = Shutdown.finishWith(() -> {
            stop.run();
            return status.completeOnTimeout(ExitStatus.COULD_NOT_RUN, seconds, TimeUnit.SECONDS)
                    .join();
        });
        try (onInterrupt) {
            status.complete(job.getAsInt());
        } finally {
            status.complete(ExitStatus.COULD_NOT_RUN);
        }
        return status.join();
    }
}
