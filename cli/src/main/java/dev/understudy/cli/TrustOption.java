package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin for the commands that take targets. */
final class TrustOption {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "Verify rediss:// servers against the certificates in this PEM file, not the JDK's.")
    private @Nullable Path certificates;

    /** The target, with the trust that the user asked for. */
    TargetSpec applyTo(TargetSpec target) {
        if (certificates == null) {
            return target;
        }
        // Whoever gives it expects encryption, and must not get plain text in silence.
        if (!anyTargetUsesTls()) {
            throw new CannotRunException("--ca-cert is for rediss:// targets, and none was given");
        }
        return target.withTrust(certificates);
    }

    private boolean anyTargetUsesTls() {
        return command != null
                && command.options().stream()
                        .flatMap(option -> option.originalStringValues().stream())
                        .anyMatch(TargetSpec::usesTls);
    }
}
