package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.target.TlsFiles;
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

    @Option(
            names = "--client-cert",
            paramLabel = "FILE",
            description =
                    "Present this PEM chain to rediss:// servers. For one server alone, add ?client-cert=FILE&client-key=FILE to its URI.")
    private @Nullable Path chain;

    @Option(
            names = "--client-key",
            paramLabel = "FILE",
            description = "Its key, as unencrypted PKCS#8 PEM. Default: the one in the chain's file.")
    private @Nullable Path key;

    /** The target, with the certificates that the user asked for. */
    TargetSpec applyTo(TargetSpec target) {
        if (key != null && chain == null) {
            throw new CannotRunException("--client-key needs --client-cert");
        }
        if (certificates == null && chain == null) {
            return target;
        }
        // Whoever gives it expects encryption, and must not get plain text in silence.
        if (!anyTargetUsesTls()) {
            throw new CannotRunException((certificates == null ? "--client-cert" : "--ca-cert")
                    + " is for rediss:// targets, and none was given");
        }
        return target.withTls(new TlsFiles(certificates, chain, key));
    }

    private boolean anyTargetUsesTls() {
        return command != null
                && command.options().stream()
                        .flatMap(option -> option.originalStringValues().stream())
                        .anyMatch(TargetSpec::usesTls);
    }
}
