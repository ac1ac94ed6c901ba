package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A mixin for the commands that can run the target themselves. */
final class StartOption {
    @Option(
            names = "--start",
            paramLabel = "'COMMAND {port}'",
            description =
                    "Start the target with this shell command, restart it if it dies or hangs, and stop it at the end.")
    private @Nullable String command;

    /** The server of {@code --start}, at the address of {@code --target} if that is given. Without either, the engine. */
    List<TargetSpec> applyTo(List<TargetSpec> named) {
        if (command == null) {
            return named.isEmpty() ? List.of(TargetSpec.parse("engine")) : named;
        } else if (named.size() > 1) {
            throw new CannotRunException("--start runs one server, so it goes with at most one --target");
        }
        return List.of(named.isEmpty() ? TargetSpec.startedBy(command) : TargetSpec.startedBy(command, named.get(0)));
    }
}
