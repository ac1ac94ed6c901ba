package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.log.LogReader;
import dev.understudy.spec.internal.reduce.Reduction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code understudy reduce} */
@Command(
        name = "reduce",
        description = "Replay the proxy's mismatch logs on scratch servers, and write each fault as a small fixture.",
        footer = "%nExit status: 0 no record reproduced, 1 a record reproduced, 2 could not run.",
        sortOptions = false)
final class ReduceCommand extends Subcommand {

    @Parameters(paramLabel = "LOG", arity = "1..*", description = "Logs written by proxy --log, plain or gzipped.")
    private List<Path> logs = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where fixtures go.")
    private @Nullable Path out;

    @Mixin
    private ScratchServers servers = new ScratchServers();

    @Override
    public Integer call() {
        logs.forEach(LogReader::requireFile);
        return servers.use((target, reference) ->
                ExitStatus.of(!Reduction.run(logs, target, reference, requireNonNull(out), out())));
    }
}
