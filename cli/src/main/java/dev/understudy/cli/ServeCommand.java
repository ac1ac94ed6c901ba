package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.engine.Dialect;
import dev.understudy.engine.Engine;
import dev.understudy.engine.internal.commands.Version;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code understudy serve} */
@Command(name = "serve", description = "Run the engine as a server, until Ctrl-C. Its data lives in memory only.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ServeCommand extends Subcommand {

    @Option(
            names = "--port",
            paramLabel = "PORT",
            defaultValue = "6379",
            description = "The port, or 0 for a free one. Default: ${DEFAULT-VALUE}.")
    private int port;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            defaultValue = "127.0.0.1",
            description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private InetAddress bind;

    @Option(
            names = "--password",
            paramLabel = "PASSWORD",
            defaultValue = "${env:UNDERSTUDY_PASSWORD:-}",
            description =
                    "The password that clients must give. Default: UNDERSTUDY_PASSWORD from the environment, or none.")
    private String password;

    @Option(
            names = "--dialect",
            paramLabel = "DIALECT",
            defaultValue = "redis-7.0",
            description = "The real server to answer as: ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    private Dialect dialect;

    @Override
    public Integer call() {
        try (Engine engine = start()) {

            String withoutPassword = engine.uri().toString().replaceFirst("//.*@", "//");
            print("Understudy engine " + Version.UNDERSTUDY + ", answering as " + dialect + ", on " + withoutPassword);

            engine.awaitStop();
        }
        return ExitStatus.AGREED;
    }

    private Engine start() {
        try {
            return Engine.builder()
                    .bind(bind)
                    .port(port)
                    .password(password)
                    .dialect(dialect)
                    .start();
        } catch (UncheckedIOException | IllegalArgumentException e) {
            throw new CannotRunException(String.valueOf(e.getMessage()), e);
        }
    }
}
