package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.play.Servers;
import java.util.function.ToIntBiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A mixin for the commands that hold one target to the reference, and erase both. */
final class ScratchServers extends ScratchReference {
    @Option(
            names = "--target",
            paramLabel = "T",
            description = "The server under test: " + TargetConverter.FORMS + ". Default: engine.")
    private @Nullable TargetSpec target;

    @Mixin
    private StartOption started = new StartOption();

    /** Gives the target and the reference to a job, and returns its status. */
    int use(ToIntBiFunction<Target, Target> job) {
        try (Servers servers =
                start(started.applyTo(Stream.ofNullable(target).toList()).get(0))) {
            return job.applyAsInt(servers.targets().get(0), requireNonNull(servers.reference()));
        }
    }
}
