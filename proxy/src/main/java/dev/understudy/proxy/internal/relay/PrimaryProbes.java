package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.LoginException;
import dev.understudy.core.internal.wire.LoginWatch;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a {@link ProbeConnection} for as long as it is of use, and opens another when the next read is asked for. */
public final class PrimaryProbes implements Probes {
    /** A refused login is entered in the primary's ACL log, so it is not tried often. */
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Relay relay;
    private final RelayMode mode;
    private final Endpoint primary;
    private final boolean noTouch;
    private final LoginWatch login;
    private final List<Consumer<@Nullable ProbeConnection>> waiting = new ArrayList<>();
    private @Nullable ProbeConnection connection;
    private long notBefore = System.nanoTime();

    public PrimaryProbes(
            Relay relay, RelayMode mode, Endpoint primary, CommandCatalog catalog, Consumer<String> notices) {
        this.relay = relay;
        this.mode = mode;
        this.primary = primary;
        CommandSpec spec = catalog.find(Commands.NO_TOUCH);
        this.noTouch = spec != null && spec.name().endsWith("no-touch");
        this.login = new LoginWatch("the primary", "Clients are served, but no key is copied.", notices);
    }

    @Override
    public void ask(int database, List<byte[][]> commands, List<byte[]> keys, Consumer<Answer> then) {
        KeyAccess access = KeyAccess.reading(keys);
        relay.loop()
                .execute(() -> withConnection(ready -> {
                    if (ready == null) {
                        Answer none = new Answer(List.of(), System.nanoTime(), Overlap.NONE);
                        relay.observing()
                                .execute(() -> relay.observing()
                                        .journal()
                                        .append(new JournalEntry.Callback(() -> then.accept(none))));
                    } else {
                        mode.admit(
                                access,
                                ready.queue(),
                                onAnswer -> ready.ask(database, commands, access, onAnswer, then));
                    }
                }));
    }

    private void withConnection(Consumer<@Nullable ProbeConnection> use) {
        if (connection != null && !connection.isUsable()) {
            connection.close();
            connection = null;
        }
        if (connection != null || System.nanoTime() - notBefore < 0) {
            use.accept(connection);
            return;
        }
        waiting.add(use);
        if (waiting.size() == 1) {
            relay.dial(null, this::logIn, unreachable -> serveWaiting());
        }
    }

    private void logIn(Channel channel, CallQueue queue) {
        ProbeConnection opened = new ProbeConnection(relay, channel, queue);
        opened.logIn(primary, noTouch, error -> {
            if (error == null) {
                connection = opened;
                login.succeeded(primary);
            } else {
                opened.close();
                notBefore = System.nanoTime() + RETRY_NANOS;
                login.failed(primary, new LoginException(error));
            }
            serveWaiting();
        });
    }

    private void serveWaiting() {
        List<Consumer<@Nullable ProbeConnection>> served = List.copyOf(waiting);
        waiting.clear();
        served.forEach(use -> use.accept(connection));
    }
}
