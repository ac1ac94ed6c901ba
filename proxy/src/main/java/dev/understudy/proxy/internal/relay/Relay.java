package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.Probes;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The side of the proxy that clients depend on: it listens, and holds what all its connections share. */
public final class Relay implements Probes {
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(256 * 1024, 1024 * 1024);
    private static final int LATENCY_SAMPLING = 16;
    private static final int ACCEPT_QUEUE = 4096;

    /**
     * How the relay treats the primary.
     *
     * @param login who the proxy is when it looks at the primary itself. Clients log in for themselves
     * @param demandsLogin whether the primary refuses a client that has not logged in
     * @param orderWait the longest that a command waits for a conflicting one on another connection
     * @param keepAlive how long a connection may stay silent without the primary timing it out
     */
    public record Settings(Identity login, boolean demandsLogin, Duration orderWait, Duration keepAlive) {}

    final EventLoop loop;
    final Journal journal;
    final CommandTypes types;
    final Findings findings;
    final KeyLocks locks;
    final Lanes lanes = new Lanes(this);
    final Backlog backlog = new Backlog();
    final LargeKeys largeKeys = new LargeKeys();
    final Set<Upstream> upstreams = new HashSet<>();
    final long keepAliveNanos;

    /** Whether the last client to try without logging in was refused. */
    boolean demandsLogin;

    private final Dialer dialer;
    private final Identity self;
    private final long orderWaitNanos;
    private final Set<ClientHandler> clients = ConcurrentHashMap.newKeySet();
    private final CountDownLatch drained = new CountDownLatch(1);
    private @Nullable Channel listener;
    private boolean draining;
    private int repliesSeen;

    public Relay(
            EventLoop loop, Dialer dialer, Settings settings, CommandTypes types, Journal journal, Findings findings) {
        this.loop = loop;
        this.dialer = dialer;
        this.types = types;
        this.journal = journal;
        this.findings = findings;
        this.locks = new KeyLocks(loop, settings.orderWait(), this::loosenStalled);
        this.orderWaitNanos = settings.orderWait().toNanos();
        this.keepAliveNanos = settings.keepAlive().toNanos();
        this.demandsLogin = settings.demandsLogin();
        this.self = settings.login();
        findings.gauge(Gauge.CLIENTS, clients::size);
        Loops.every(loop, settings.keepAlive().toMillis(), this::closeUnusedLanes);
    }

    /**
     * Starts to accept clients, and returns the port.
     *
     * @throws CannotRunException if the address cannot be had
     */
    public int listen(InetSocketAddress address, @Nullable SslContext tls) {
        ServerBootstrap options = new ServerBootstrap()
                .option(ChannelOption.SO_BACKLOG, ACCEPT_QUEUE)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(ChannelOption.AUTO_READ, false)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK);
        String failure = "cannot listen on " + address.getHostString() + ":" + address.getPort();
        listener = Loops.listen(loop, options, address, failure, channel -> {
            if (tls != null) {
                channel.pipeline().addLast(tls.newHandler(channel.alloc()));
            }
            channel.pipeline().addLast(new ClientHandler(this, channel));
        });
        return ((InetSocketAddress) listener.localAddress()).getPort();
    }

    @Override
    public void ask(int database, List<byte[][]> commands, List<byte[]> keys, Consumer<Answer> then) {
        Probe probe = new Probe(this, self.withDatabase(database), commands, keys, then);
        loop.execute(probe::start);
    }

    /** Stops taking commands, and gives those already taken this long to be answered. */
    public void drain(Duration patience) throws InterruptedException {
        loop.execute(() -> {
            draining = true;
            if (listener != null) {
                Loops.close(listener);
            }
            clients.forEach(ClientHandler::endInput);
            checkDrained();
        });
        if (!drained.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            loop.submit(() -> {
                        clients.forEach(ClientHandler::abort);
                        List.copyOf(upstreams).forEach(Upstream::close);
                    })
                    .await();
        }
        loop.submit(journal::flush).await();
    }

    void add(ClientHandler client) {
        clients.add(client);
        if (draining) {
            client.endInput();
        }
    }

    void remove(ClientHandler client) {
        clients.remove(client);
        checkDrained();
    }

    void dial(Consumer<Channel> onSuccess, Consumer<Throwable> onFailure) {
        var dialing = dialer.dial(loop);
        dialing.addListener(done -> {
            if (done.isSuccess()) {
                onSuccess.accept(dialing.getNow());
            } else {
                onFailure.accept(done.cause());
            }
        });
    }

    void sampleLatency(Exchange exchange) {
        if (repliesSeen++ % LATENCY_SAMPLING == 0) {
            findings.primaryLatency().record(System.nanoTime() - exchange.sentAt());
        }
    }

    private void checkDrained() {
        if (draining && clients.isEmpty()) {
            drained.countDown();
        }
    }

    private void loosenStalled() {
        long now = System.nanoTime();
        for (Upstream upstream : upstreams) {
            if (!upstream.isIdle() && upstream.silentNanos(now) >= orderWaitNanos) {
                upstream.loosenAll();
            }
        }
    }

    /** Before the primary does, which might be just as a command is sent. */
    private void closeUnusedLanes() {
        long now = System.nanoTime();
        for (Upstream upstream : List.copyOf(upstreams)) {
            if (upstream instanceof Lane lane && lane.isUnusedFor(keepAliveNanos, now)) {
                lane.retire();
                lane.close();
            }
        }
    }
}
