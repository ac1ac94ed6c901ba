package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.play.Servers;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A mixin for the commands that hold one target to the reference, and erase both. */
final class ScratchServers extends ScratchReference {
    @Option(
            names = "--target",
            paramLabel = "T",
            defaultValue = "engine",
            description = "The server under test: " + TargetConverter.FORMS + ". Default: ${DEFAULT-VALUE}.")
    private @Nullable TargetSpec target;

    /** Gives the target and the reference to a job, and returns its status. */
    int use(ToIntBiFunction<Target, Target> job) {
        try (Servers servers = start(requireNonNull(target))) {
            return job.applyAsInt(servers.targets().get(0), requireNonNull(servers.reference()));
        }
    }
}
