package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.relay.Backlog;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.relay.RelayMode;
import dev.understudy.proxy.internal.relay.RelayedClient;
import dev.understudy.proxy.internal.session.ObserverContext;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** What the clients of an ordered relay share: the lanes, and the locks on keys. */
public final class OrderedRelay implements RelayMode {
    /**
     * How the relay treats the primary.
     *
     * @param demandsLogin whether the primary refuses a client that has not logged in
     * @param orderWait the longest that a command waits for a conflicting one on another connection
     * @param keepAlive how long a connection may stay silent without the primary timing it out
     */
    public record Settings(boolean demandsLogin, Duration orderWait, Duration keepAlive) {
        private static final Duration TIMEOUT = Duration.ofSeconds(10);
        private static final Duration LONGEST_KEEP_ALIVE = Duration.ofSeconds(15);

        /** Asks the primary, and blocks. */
        public static Settings of(Endpoint primary, Duration orderWait) throws IOException {
            try (RespConnection stranger = primary.withLogin(null).connect(Protocol.RESP2, TIMEOUT);
                    RespConnection own = primary.connect(Protocol.RESP2, TIMEOUT)) {
                boolean demandsLogin = stranger.call("PING") instanceof Reply.Err error
                        && error.code().equals("NOAUTH");
                String seconds = Fields.text(Fields.get(own.call("CONFIG", "GET", "timeout"), 1));
                // If it will not say, its timeout may be as short as a timeout can be.
                long timeout = seconds.matches("\\d{1,9}") ? Long.parseLong(seconds) : 1;
                Duration quarter = Duration.ofSeconds(timeout).dividedBy(4);
                return new Settings(
                        demandsLogin,
                        orderWait,
                        timeout == 0 ? LONGEST_KEEP_ALIVE : Collections.min(List.of(quarter, LONGEST_KEEP_ALIVE)));
            }
        }
    }

    final Relay base;
    final EventLoop loop;
    final ObserverContext observers;
    final Backlog backlog;
    final KeyLocks locks;
    final Lanes lanes = new Lanes(this);
    final LargeKeys largeKeys = new LargeKeys();
    final LargeRequests largeRequests;
    final Set<Upstream> upstreams = new HashSet<>();
    final long keepAliveNanos;

    /** Whether the last client to try without logging in was refused. */
    boolean demandsLogin;

    private final long orderWaitNanos;

    public OrderedRelay(Relay base, Settings settings) {
        this.base = base;
        loop = base.loop();
        observers = base.observers();
        backlog = base.backlog();
        locks = new KeyLocks(loop, settings.orderWait(), this::releaseStalled);
        largeRequests = new LargeRequests(observers.budget());
        orderWaitNanos = settings.orderWait().toNanos();
        keepAliveNanos = settings.keepAlive().toNanos();
        demandsLogin = settings.demandsLogin();
    }

    @Override
    public RelayedClient serve(Channel client) {
        return new ClientHandler(this, client);
    }

    @Override
    public void admit(KeyAccess access, CallQueue connection, Consumer<Runnable> send) {
        LockRequest lock = new LockRequest(access);
        Runnable go = () -> send.accept(() -> locks.release(lock));
        if (locks.admit(lock, connection, go)) {
            go.run();
        }
    }

    @Override
    public void tick(long now) {
        lanes.tick(now);
    }

    @Override
    public void abort() {
        List.copyOf(upstreams).forEach(Upstream::close);
    }

    private void releaseStalled() {
        long now = System.nanoTime();
        for (Upstream upstream : upstreams) {
            if (!upstream.isIdle() && upstream.silentNanos(now) >= orderWaitNanos) {
                upstream.releaseLocks();
            }
        }
    }
}
