package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.relay.AddressWatch;
import dev.understudy.proxy.internal.relay.ObserverLoop;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A running proxy that has no shadow. Its journal is only recorded. */
public final class RecordingProxy implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration DRAIN = Duration.ofSeconds(3);

    private final ObserverLoop observing;
    private final @Nullable AddressWatch addressWatch;
    private final Relay relay;
    private final int port;
    private boolean closed;

    private RecordingProxy(
            ProxyConfig config,
            ScriptRegistry scripts,
            Consumer<JournalEntry> tap,
            Target primary,
            Consumer<String> notices)
            throws IOException {
        CommandCatalog catalog;
        try (RespConnection server = primary.endpoint().connect(Protocol.RESP2, TIMEOUT)) {
            catalog = CommandCatalog.read(server);
        }
        MemoryBudget budget = new MemoryBudget(config.queueBytes());
        observing = new ObserverLoop(
                Loops.start("understudy-relay"), budget, config.orderWait() == null && !scripts.asksForText());
        Journal journal = observing.journal();
        journal.readWith((batch, weight) -> journal.release(weight));
        journal.tap(tap);
        // The ordered relay shares connections, so it must know when the address leads to another server.
        addressWatch = primary.mayMove() && config.orderWait() != null
                ? new AddressWatch(
                        observing, primary.endpoint(), primary.server().runId(), notices, () -> {})
                : null;
        Findings unread = Findings.open(FindingsConfig.DEFAULT, primary.description(), "");
        relay = new Relay(
                observing, primary.dialer(), addressWatch, new CommandTypes(catalog, unread, scripts), unread);
        primary.viaGateway().ifPresent(gateway -> gateway.holdWithin(budget));
        port = relay.listen(config.address(), config.tls(), config.mode(relay, primary.endpoint()));
    }

    /**
     * Starts to listen. The primary stays the caller's to close.
     *
     * @param tap as {@link Journal#tap}
     * @throws CannotRunException if the primary does not cooperate, or the port is taken
     */
    public static RecordingProxy start(
            ProxyConfig config,
            ScriptRegistry scripts,
            Consumer<JournalEntry> tap,
            Target primary,
            Consumer<String> notices) {
        if (primary.endpoint().database() != 0) {
            throw new CannotRunException("the proxy's clients choose their own database: give the URI without /db");
        }
        try {
            return new RecordingProxy(config, scripts, tap, primary, notices);
        } catch (IOException e) {
            throw new CannotRunException("cannot use the primary: " + e.getMessage(), e);
        }
    }

    public int port() {
        return port;
    }

    /** Answers the commands that it has taken, for a few seconds at most, and stops. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            relay.drain(DRAIN);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            if (addressWatch != null) {
                addressWatch.close();
            }
            observing.close();
        }
    }
}
