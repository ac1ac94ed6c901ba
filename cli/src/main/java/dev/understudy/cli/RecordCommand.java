package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.Shutdown;
import dev.understudy.spec.internal.prompt.Console;
import dev.understudy.spec.internal.prompt.FixtureFile;
import dev.understudy.spec.internal.prompt.PipedInput;
import dev.understudy.spec.internal.prompt.RecordSession;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code understudy record} */
@Command(
        name = "record",
        description = "Type commands, or pipe them in, and add them to a fixture with the replies of real Redis.",
        footer = "%nExit status: 0 all agree, 1 a difference, 2 could not run.",
        sortOptions = false)
final class RecordCommand extends Subcommand {
    private static final long SECONDS_TO_STOP = 30;

    @Parameters(paramLabel = "FILE", description = "The fixture to add to. It is created if need be.")
    private @Nullable Path file;

    @Mixin
    private ScratchServers servers = new ScratchServers();

    @Override
    public Integer call() {
        FixtureFile fixture = new FixtureFile(requireNonNull(file));

        return servers.use((target, reference) -> {
            try (RecordSession session = new RecordSession(target, reference, fixture, out());
                    Console console = Console.open()) {
                return console == null
                        ? fromPipe(session, () -> servers.requireStillEmpty(target, reference))
                        : fromConsole(console, session);
            }
        });
    }

    private int fromConsole(Console console, RecordSession session) {
        Shutdown.Registration onSignal = Shutdown.finishWith(() -> finish(session));
        try (onSignal) {
            console.feed(session, out());
            return finish(session);
        }
    }

    /** Ctrl-C is the way to end {@code redis-cli monitor | understudy record}, so it must not end the recording. */
    private int fromPipe(RecordSession session, Runnable guard) {
        return finishOnInterrupt(() -> {}, SECONDS_TO_STOP, () -> {
            PipedInput pipe = new PipedInput(System.in);
            guard.run();
            pipe.feed(session, out());
            return finish(session);
        });
    }

    private static int finish(RecordSession session) {
        return ExitStatus.of(session.finish());
    }
}
