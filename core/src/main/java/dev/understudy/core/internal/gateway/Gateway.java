package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.LoginException;
import dev.understudy.core.internal.wire.LoginWatch;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The port that stands for several servers, and the thread that keeps asking them who is master. */
public abstract sealed class Gateway implements AutoCloseable permits ClusterGateway, SentinelGateway {
    /** For the gateway's own questions. It is short, since there are others to ask. */
    static final Duration TIMEOUT = Duration.ofSeconds(2);

    private static final int SHORTEST_REST_MILLIS = 50;

    final EventLoop loop = Loops.start("understudy-gateway");
    final GatewayMemory memory = new GatewayMemory(loop);

    private final ChannelGroup clients = new DefaultChannelGroup(loop);
    private final List<Runnable> lossListeners = new CopyOnWriteArrayList<>();
    private final List<Consumer<String>> loginListeners = new CopyOnWriteArrayList<>();
    private final Semaphore urgency = new Semaphore(0);
    private final Thread watcher = new Thread(this::keepRefreshing, "understudy-topology");
    private final int restMillis;
    private volatile boolean closed;
    private int port;

    Gateway(int restMillis) {
        this.restMillis = restMillis;
    }

    public final int port() {
        return port;
    }

    /** The servers that take writes at present. */
    public abstract List<Endpoint> masters();

    /** Runs the action, on the gateway's thread, whenever the data may no longer be what the replies so far imply. */
    public final void onPossibleLoss(Runnable action) {
        lossListeners.add(action);
    }

    /** Tells of each change in whether the gateway's own logins work. */
    public final void onLoginNotice(Consumer<String> notices) {
        loginListeners.add(notices);
    }

    /** Counts what its clients hold against this budget, in place of one of its own. */
    public final void holdWithin(MemoryBudget budget) {
        loop.execute(() -> memory.moveTo(budget));
    }

    @Override
    public final void close() {
        closed = true;
        watcher.interrupt();
        Loops.stop(loop);
    }

    /** Sets up a client's connection. */
    abstract void serve(Channel client);

    /** Asks one server how things stand. It blocks, on a thread of its own. */
    abstract void refresh() throws IOException;

    final void open() {
        ServerBootstrap options = new ServerBootstrap()
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        try {
            Channel listener = Loops.listen(
                    loop,
                    options,
                    new InetSocketAddress(NetUtil.LOCALHOST4, 0),
                    "cannot listen on loopback",
                    client -> {
                        memory.configure(client.config());
                        clients.add(client);
                        serve(client);
                    });
            port = ((InetSocketAddress) listener.localAddress()).getPort();
        } catch (CannotRunException e) {
            close();
            throw e;
        }
        watcher.setDaemon(true);
        watcher.start();
    }

    final LoginWatch watchLogin(String subject, String consequence) {
        return new LoginWatch(
                subject, consequence, notice -> loginListeners.forEach(listener -> listener.accept(notice)));
    }

    final void refreshSoon() {
        if (urgency.availablePermits() == 0) {
            urgency.release();
        }
    }

    /** To clients a failover is a restart: what they had on the old master, and maybe their last writes, are gone. */
    final void failOver() {
        clients.forEach(Loops::close);
        reportPossibleLoss();
    }

    final void reportPossibleLoss() {
        lossListeners.forEach(Runnable::run);
    }

    private void keepRefreshing() {
        try {
            while (!closed) {
                Thread.sleep(SHORTEST_REST_MILLIS);
                urgency.tryAcquire(restMillis, TimeUnit.MILLISECONDS);
                try {
                    refresh();
                } catch (LoginException told) {
                    // Each try is entered in the server's ACL log, so the next is not hurried.
                } catch (IOException askAnother) {
                    refreshSoon();
                }
            }
        } catch (InterruptedException | RejectedExecutionException stopping) {
            // The gateway has been closed.
        }
    }
}
