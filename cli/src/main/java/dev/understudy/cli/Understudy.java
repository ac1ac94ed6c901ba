package dev.understudy.cli;

import dev.understudy.proxy.internal.target.TargetSpec;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code understudy} command. */
@Command(
        name = "understudy",
        description = "Shows whether a server behaves like Redis.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        exitCodeOnInvalidInput = ExitStatus.COULD_NOT_RUN,
        exitCodeOnExecutionException = ExitStatus.COULD_NOT_RUN,
        subcommands = {
            CommandLine.HelpCommand.class,
        })
public final class Understudy {
    private Understudy() {}

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Understudy())
                .registerConverter(TargetSpec.class, new TargetConverter())
                .setExecutionExceptionHandler(new FailureReporter());
    }
}
