package dev.understudy.core.internal;

import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntSupplier;

/**
 * The order in which things end on Ctrl-C, SIGTERM or {@code System.exit}. The JVM runs its shutdown hooks all at once,
 * so we have only this one:
 *
 * <ol>
 *   <li>the running command finishes its work, with every server still up;
 *   <li>the servers that we started stop;
 *   <li>the process exits, with the command's status if it gave one.
 * </ol>
 */
public final class Shutdown {
    private static final List<IntSupplier> FINISHERS = new CopyOnWriteArrayList<>();
    private static final List<Stopper> SERVERS = new CopyOnWriteArrayList<>();

    private static volatile boolean stoppingServers;

    static {
        try {
            Runtime.getRuntime().addShutdownHook(new Thread(Shutdown::run, "understudy-shutdown"));
        } catch (IllegalStateException alreadyShuttingDown) {
            stoppingServers = true;
        }
    }

    private Shutdown() {}

    /** Closing it withdraws what was registered. */
    public interface Registration extends AutoCloseable {
        @Override
        void close();
    }

    /** Stops one server, once. Whoever calls second waits until it has stopped. */
    private static final class Stopper {
        private final Runnable action;

        Stopper(Runnable action) {
            this.action = action;
        }

        synchronized void stop() {
            if (SERVERS.contains(this)) {
                try {
                    action.run();
                } finally {
                    SERVERS.remove(this);
                }
            }
        }
    }

    /**
     * If the process is told to end while this is registered, {@code finish} runs first, on another thread, and what it
     * returns becomes the exit status. It must not call {@code System.exit}.
     */
    public static Registration finishWith(IntSupplier finish) {
        FINISHERS.add(finish);
        return () -> FINISHERS.remove(finish);
    }

    /** Sees to it that a server stops when the process ends, unless running the result has stopped it before. */
    public static Runnable stopAtExit(Runnable stop) {
        Stopper stopper = new Stopper(stop);
        SERVERS.add(stopper);
        if (stoppingServers) {
            stopper.stop();
            throw new CannotRunException("interrupted");
        }
        return stopper::stop;
    }

    /** Whether the servers are being stopped under a command that still runs, so that its failures mean nothing. */
    public static boolean isStoppingServers() {
        return stoppingServers;
    }

    private static void run() {
        OptionalInt status;
        try {
            status = FINISHERS.stream().mapToInt(IntSupplier::getAsInt).max();
        } finally {
            stoppingServers = true;
            SERVERS.forEach(Stopper::stop);
        }
        if (status.isPresent()) {
            System.out.flush();
            // The only way to set the status once shutdown has begun.
            Runtime.getRuntime().halt(status.getAsInt());
        }
    }
}
