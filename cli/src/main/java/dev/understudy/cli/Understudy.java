package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.HostLookup;
import dev.understudy.engine.Dialect;
import dev.understudy.engine.internal.commands.Version;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExecutionException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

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
            CheckCommand.class,
            ProxyCommand.class,
            ReplayCommand.class,
            RecordCommand.class,
            ImportCommand.class,
            FuzzCommand.class,
            ReduceCommand.class,
            ServeCommand.class,
            CompletionCommand.class,
            CommandLine.HelpCommand.class,
        })
public final class Understudy {
    private Understudy() {}

    public static void main(String[] args) {
        HostLookup.followMovingNames();
        CommandLine command = commandLine();
        command.setOut(SilentAtShutdown.around(command.getOut())).setErr(SilentAtShutdown.around(command.getErr()));
        try {
            System.exit(command.execute(args));
        } catch (OutOfMemoryError e) {
            // Left to the JVM, the status would be 1, which says that two servers differ.
            System.err.println("understudy: out of memory; give Java more with -Xmx in JAVA_OPTS");
            System.exit(ExitStatus.COULD_NOT_RUN);
        }
    }

    static CommandLine commandLine() {
        FailureReporter reporter = new FailureReporter();
        CommandLine command = new CommandLine(new Understudy()) {
            @Override
            public ParseResult parseArgs(String... args) {
                try {
                    return super.parseArgs(FlagsFile.expand(args));
                } catch (CannotRunException e) {
                    throw new ExecutionException(this, e.getMessage(), e);
                }
            }
        };
        HelpExamples.addTo(command);
        return command.setExpandAtFiles(false)
                .registerConverter(Duration.class, new TimeConverter())
                .registerConverter(TargetSpec.class, new TargetConverter())
                .registerConverter(Dialect.class, Understudy::dialect)
                .setParameterExceptionHandler(reporter)
                .setExecutionExceptionHandler(reporter);
    }

    /** picocli's own refusal would list the names of the Java constants too. */
    private static Dialect dialect(String name) {
        try {
            return Dialect.named(name);
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    static final class VersionLine implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"understudy " + Version.UNDERSTUDY};
        }
    }
}
