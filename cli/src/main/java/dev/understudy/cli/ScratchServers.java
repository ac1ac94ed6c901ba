package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.proxy.internal.CannotRunException;
import dev.understudy.proxy.internal.target.Safeguards;
import dev.understudy.proxy.internal.target.Target;
import dev.understudy.proxy.internal.target.TargetSpec;
import java.io.PrintWriter;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin for the commands that hold one target to the reference, and erase both. */
final class ScratchServers {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(
            names = "--target",
            paramLabel = "T",
            defaultValue = "engine",
            description = "The server under test: " + TargetConverter.FORMS + ". Default: ${DEFAULT-VALUE}.")
    private @Nullable TargetSpec target;

    @Option(
            names = "--reference",
            paramLabel = "T",
            defaultValue = "auto",
            description = "The server to hold it to, Redis 7.0 or later. Default: ${DEFAULT-VALUE}.")
    private @Nullable TargetSpec reference;

    @Option(names = "--allow-flush", description = "Run even if a server holds data, all of which is erased.")
    private boolean allowFlush;

    @Mixin
    private TrustOption trust = new TrustOption();

    /** Gives the target and the reference to a job once both are known to be safe to erase, and returns its status. */
    int use(ToIntBiFunction<Target, Target> job) {
        PrintWriter err = requireNonNull(command).commandLine().getErr();
        try (Target trusted = trust.applyTo(requireNonNull(reference)).start();
                Target tested = trust.applyTo(requireNonNull(target))
                        .following(trusted.server(), err::println)
                        .start()) {
            if (Safeguards.sameServer(tested, trusted)) {
                throw new CannotRunException("the target and the reference are the same server");
            }
            Safeguards.requireEmpty(tested, allowFlush);
            Safeguards.requireEmpty(trusted, allowFlush);
            return job.applyAsInt(tested, trusted);
        }
    }
}
