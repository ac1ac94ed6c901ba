package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.play.Servers;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin for the commands that cannot do without the reference, and erase it. */
class ScratchReference {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(
            names = "--reference",
            paramLabel = "T",
            defaultValue = "auto",
            description = "Real Redis, 7.0 or later. Default: ${DEFAULT-VALUE}.")
    private @Nullable TargetSpec reference;

    @Option(names = "--allow-flush", description = "Run even if a server holds data, all of which is erased.")
    private boolean allowFlush;

    @Mixin
    private TrustOption trust = new TrustOption();

    /** Looks again, for a job that has waited long enough for someone else to use the servers. */
    final void requireStillEmpty(Target... servers) {
        Stream.of(servers).forEach(server -> Safeguards.requireEmpty(server, allowFlush));
    }

    /** The reference and these targets, all known to be safe to erase. */
    final Servers start(TargetSpec... targets) {
        List<TargetSpec> specs = Stream.of(targets).map(trust::applyTo).toList();
        Target real = trust.applyTo(requireNonNull(reference)).start();
        return Servers.around(
                real, specs, allowFlush, requireNonNull(command).commandLine().getErr()::println);
    }
}
