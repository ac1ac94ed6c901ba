package dev.understudy.cli;

import dev.understudy.engine.internal.commands.Version;
import dev.understudy.proxy.internal.target.TargetSpec;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code understudy} command. */
@Command(
        name = "understudy",
        description = "Shows whether a server behaves like Redis.",
        mixinStandardHelpOptions = true,
        versionProvider = Understudy.VersionLine.class,
        scope = ScopeType.INHERIT,
        exitCodeOnInvalidInput = ExitStatus.COULD_NOT_RUN,
        exitCodeOnExecutionException = ExitStatus.COULD_NOT_RUN,
        subcommands = {
            FuzzCommand.class,
            ServeCommand.class,
            ProxyCommand.class,
            CheckCommand.class,
            ReduceCommand.class,
            ImportCommand.class,
            RecordCommand.class,
            CommandLine.HelpCommand.class,
        })
public final class Understudy {
    private Understudy() {}

    public static void main(String[] args) {
        CommandLine command = commandLine();
        command.setOut(SilentAtShutdown.around(command.getOut())).setErr(SilentAtShutdown.around(command.getErr()));
        System.exit(command.execute(args));
    }

    static CommandLine commandLine() {
        FailureReporter reporter = new FailureReporter();
        return new CommandLine(new Understudy())
                .registerConverter(TargetSpec.class, new TargetConverter())
                .setParameterExceptionHandler(reporter)
                .setExecutionExceptionHandler(reporter);
    }

    static final class VersionLine implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"understudy " + Version.UNDERSTUDY};
        }
    }
}
