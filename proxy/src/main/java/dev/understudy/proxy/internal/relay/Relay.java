package dev.understudy.proxy.internal.relay;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.Origin;
import dev.understudy.proxy.internal.session.ObserverContext;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The side of the proxy that clients depend on: it listens, and holds what all its connections share. */
public final class Relay {
    private static final int ACCEPT_QUEUE = 4096;
    private static final int TICK_MILLIS = 100;

    private final EventLoop loop;
    private final Dialer dialer;
    private final @Nullable AddressWatch watch;
    private final ObserverLoop observing;
    private final ObserverContext observers;
    private final Backlog backlog;
    private final RecvByteBufAllocator readSize;
    private final Set<RelayedClient> clients = ConcurrentHashMap.newKeySet();
    private final CountDownLatch drained = new CountDownLatch(1);
    private @Nullable Channel listener;
    private @Nullable RelayMode mode;
    private boolean draining;

    /** @param watch null if the primary's address always leads to the same data */
    public Relay(
            ObserverLoop observing,
            Dialer dialer,
            @Nullable AddressWatch watch,
            CommandTypes types,
            Findings findings) {
        this.loop = observing.relay();
        this.dialer = dialer;
        this.watch = watch;
        this.observing = observing;
        observers =
                new ObserverContext(types, observing.budget(), observing.sequencer(), findings, observing::advanceSoon);
        backlog = new Backlog(observing.budget());
        readSize = backlog.readSize();
        findings.gauge(Gauge.CLIENTS, clients::size);
        findings.beforeEachSummary(observing::catchUp);
    }

    public EventLoop loop() {
        return loop;
    }

    public ObserverLoop observing() {
        return observing;
    }

    /** For tasks that run on the {@link ObserverLoop}. */
    public ObserverContext observers() {
        return observers;
    }

    public Backlog backlog() {
        return backlog;
    }

    /**
     * Starts to accept clients, and returns the port.
     *
     * @throws CannotRunException if the address cannot be had
     */
    public int listen(InetSocketAddress address, @Nullable SslContext tls, RelayMode mode) {
        this.mode = mode;
        ServerBootstrap options = new ServerBootstrap()
                .option(ChannelOption.SO_BACKLOG, ACCEPT_QUEUE)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(ChannelOption.AUTO_READ, false)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        String failure = "cannot listen on " + address.getHostString() + ":" + address.getPort();
        listener = Loops.listen(loop, options, address, failure, channel -> {
            limitReads(channel);
            if (tls != null) {
                channel.pipeline().addLast(tls.newHandler(channel.alloc()));
            }
            channel.pipeline().addLast(mode.serve(channel));
        });
        Loops.every(loop, TICK_MILLIS, () -> {
            long now = System.nanoTime();
            observing.execute(() -> clients.forEach(client -> client.tick(now)));
            mode.tick(now);
        });
        return ((InetSocketAddress) listener.localAddress()).getPort();
    }

    /** Stops taking commands, and gives those already taken this long to be answered. */
    public void drain(Duration patience) throws InterruptedException {
        loop.execute(() -> {
            draining = true;
            if (listener != null) {
                Loops.close(listener);
            }
            clients.forEach(RelayedClient::endInput);
            checkDrained();
        });
        if (!drained.await(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            loop.submit(() -> {
                        clients.forEach(RelayedClient::abort);
                        requireNonNull(mode).abort();
                    })
                    .await();
        }
        observing.catchUp();
    }

    /** Has every key taken to be suspect, after all that is answered so far. For the loop. */
    public void journalGap(Runnable then) {
        long now = System.nanoTime();
        CallQueue queue = new CallQueue(Origin.FIXED);
        for (JournalEntry entry : List.of(JournalEntry.Gap.EVERYTHING, new JournalEntry.Callback(then))) {
            observing.execute(() -> observers.answered(
                    observers.sequencer().sent(queue, KeyAccess.EVERYTHING, false, now), entry, now));
        }
    }

    public void add(RelayedClient client) {
        clients.add(client);
        if (draining) {
            client.endInput();
        }
    }

    public void remove(RelayedClient client) {
        clients.remove(client);
        checkDrained();
    }

    /**
     * Makes a connection to the primary, and gives it with the queue for its calls.
     *
     * @param client the one whose own connection it is to be, if any
     */
    public void dial(
            @Nullable Channel client, BiConsumer<Channel, CallQueue> onSuccess, Consumer<Throwable> onFailure) {
        Supplier<Origin> origin = watch == null ? () -> Origin.FIXED : watch.dialling();
        var dialing = client == null ? dialer.dial(loop) : dialer.dialFor(client);
        dialing.addListener(done -> {
            if (done.isSuccess()) {
                limitReads(dialing.getNow());
                onSuccess.accept(dialing.getNow(), new CallQueue(origin.get()));
            } else {
                onFailure.accept(done.cause());
            }
        });
    }

    private void limitReads(Channel channel) {
        // The default allocator lets a few waiting buffers pin far more memory than they hold.
        channel.config().setAllocator(PooledByteBufAllocator.DEFAULT).setRecvByteBufAllocator(readSize);
    }

    private void checkDrained() {
        if (draining && clients.isEmpty()) {
            drained.countDown();
        }
    }
}
