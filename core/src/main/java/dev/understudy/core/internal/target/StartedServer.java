package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.wire.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A user's server that we start, restart and stop. Its data is not ours: it may load a file, or front another server. */
final class StartedServer implements Target {
    /** Enough for a JVM or a container on a busy machine. */
    private static final Duration STARTING = Duration.ofSeconds(60);

    private static final Duration PAUSE = Duration.ofMillis(20);

    private final String command;
    private final Endpoint endpoint;
    private final Runnable stopper;
    private final ServerInfo server;
    private volatile @Nullable ProcessGroup process;

    StartedServer(String command, Endpoint endpoint) {
        this.command = command;
        this.endpoint = endpoint;
        this.stopper = Shutdown.stopAtExit(this::stop);
        try {
            launch();
            this.server = Identification.of(endpoint);
        } catch (RuntimeException e) {
            stopper.run();
            throw e;
        }
    }

    @Override
    public Endpoint endpoint() {
        return endpoint;
    }

    @Override
    public ServerInfo server() {
        return server;
    }

    @Override
    public String description() {
        return server.displayName() + " (started for this run)";
    }

    @Override
    public boolean canRestart() {
        return true;
    }

    @Override
    public List<String> restart() {
        List<String> log = stop();
        launch();
        return log;
    }

    @Override
    public void close() {
        stopper.run();
    }

    private List<String> stop() {
        ProcessGroup running = process;
        process = null;
        return running == null ? List.of() : running.stop();
    }

    private void launch() {
        // Whoever listens there now would be taken for the command's server, and erased.
        if (isListening() || Identification.isReady(endpoint.withLogin(null))) {
            throw new CannotRunException(
                    "--start will not run its command, since a server listens on " + endpoint.address() + " already");
        }
        ProcessGroup started = ProcessGroup.start(command);
        process = started;
        long deadline = System.nanoTime() + STARTING.toNanos();
        while (!Identification.isReady(endpoint.withLogin(null))) {
            if (started.hasEnded() || System.nanoTime() - deadline > 0) {
                String what = started.hasEnded()
                        ? "ended before anything answered"
                        : "did not answer within " + STARTING.toSeconds() + " s";
                throw new CannotRunException("the command of --start " + what + " on " + endpoint.address()
                        + ". It must listen there and stay in the foreground."
                        + stop().stream().map(line -> "\n  " + line).collect(Collectors.joining()));
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    private boolean isListening() {
        try (Socket socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(endpoint.host(), endpoint.port()), (int) Identification.TIMEOUT.toMillis());
            return true;
        } catch (IOException refused) {
            return false;
        }
    }
}
