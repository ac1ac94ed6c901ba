package dev.understudy.engine.internal.net;

import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.CommandTable;
import dev.understudy.engine.internal.core.Host;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.resp.internal.Transport;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The engine's one thread. Each turn lets Netty read from every socket, runs the commands that came, and writes the
 * replies: one write for a whole pipeline.
 *
 * <p>We drive Netty's loop, and not it us, so no command runs inside one of its callbacks. That is what lets a script
 * that overruns its time take further turns from where it stands, and so hear SCRIPT KILL.
 */
public final class EngineLoop implements Host {
    private static final System.Logger LOG = System.getLogger(EngineLoop.class.getName());
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    /** On one core, polling would only keep the client from running. */
    private static final long POLL_NANOS =
            Runtime.getRuntime().availableProcessors() > 1 ? TimeUnit.MICROSECONDS.toNanos(50) : 0;

    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(256 * 1024, 1024 * 1024);

    /** Lua's C code recurses on this stack, and overrunning it there ends the JVM. Only the part in use takes memory. */
    private static final long STACK_BYTES = 64L * 1024 * 1024;

    private final Server server;
    private final Thread thread;
    private final ManualIoEventLoop io;
    private final Deque<Connection> runnable = new ArrayDeque<>();
    private final Deque<SocketConnection> unflushed = new ArrayDeque<>();
    private final Queue<Runnable> posted = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    private volatile boolean stopping;
    private volatile int port;
    private @Nullable Channel listener;
    private boolean backToBack;
    private long nextTick = System.nanoTime();

    public EngineLoop(CommandTable commands, InstantSource clock) {
        server = new Server(commands, clock, this);
        thread = new FastThreadLocalThread(null, this::run, "understudy-engine", STACK_BYTES);
        thread.setDaemon(true);
        io = new ManualIoEventLoop(thread, Transport.ioHandlers());
    }

    /** Starts the thread and listens. If that fails, nothing is left running. */
    public void start(InetSocketAddress address) throws IOException {
        thread.start();
        try {
            listen(address);
        } catch (IOException e) {
            stop();
            awaitStop();
            throw e;
        }
    }

    /** Listens, unless it does already. Not for the engine's thread. */
    public synchronized void listen(InetSocketAddress address) throws IOException {
        if (listener != null) {
            return;
        }
        ChannelFuture bound = new ServerBootstrap()
                .group(io)
                .channel(Transport.serverChannel())
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        SocketConnection.attach(EngineLoop.this, channel);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            String cause = Transport.reasonFor(bound.cause());
            throw new IOException(
                    "cannot listen on " + address.getHostString() + ":" + address.getPort() + ": " + cause,
                    bound.cause());
        }
        listener = bound.channel();
        port = ((InetSocketAddress) listener.localAddress()).getPort();
    }

    /** Frees the port. Not for the engine's thread. */
    public synchronized void stopListening() {
        Channel closing = listener;
        listener = null;
        if (closing != null) {
            call(() -> {
                var unused = closing.close();
            });
            call(io::runNow); // The JDK's selector gives up a port only at its next turn.
        }
    }

    /** Drops every client that has come over a socket. */
    public void dropSockets() {
        for (Client client : List.copyOf(server.clients())) {
            if (client.peer() instanceof SocketConnection socket) {
                socket.close(false);
                socket.run(); // Has the server forget it now, unless its script is running.
            }
        }
    }

    /** Belongs to the engine's thread once that has started. */
    public Server server() {
        return server;
    }

    /** Runs a task on the engine's thread, between commands, and waits for it. What it throws is thrown here. */
    public void call(Runnable task) {
        ask(() -> {
            task.run();
            return true;
        });
    }

    /** As {@link #call}, for a task with a result. */
    public <T> T ask(Supplier<T> task) {
        CompletableFuture<T> done = CompletableFuture.supplyAsync(task, this::post);
        try {
            CompletableFuture.anyOf(done, stopped).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
        }
        if (!done.isDone()) {
            throw closedError();
        }
        return done.join();
    }

    public void awaitStop() {
        stopped.join();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt(); // All is released by now, and the thread has only to return.
        }
    }

    @Override
    public int port() {
        return port;
    }

    @Override
    public void stop() {
        stopping = true;
        io.wakeup();
    }

    @Override
    public boolean isStopping() {
        return stopping;
    }

    @Override
    public void serveOthers() {
        io.runNow();
        serve();
    }

    void post(Runnable task) {
        if (!tryPost(task)) {
            throw closedError();
        }
    }

    boolean tryPost(Runnable task) {
        if (stopping) {
            return false;
        }
        posted.add(task);
        try {
            io.execute(() -> {}); // Unlike a bare wake-up, a task cannot be missed just before the loop goes to sleep.
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    void schedule(Connection connection) {
        runnable.add(connection);
    }

    void scheduleFlush(SocketConnection connection) {
        unflushed.add(connection);
    }

    private void run() {
        try {
            while (!stopping) {
                turn();
            }
        } finally {
            stopping = true;
            try {
                shutDown();
            } finally {
                stopped.complete(true);
            }
        }
    }

    private void turn() {
        try {
            awaitInput();
            if (System.nanoTime() - nextTick >= 0) {
                nextTick = System.nanoTime() + (server.tick() ? 0 : TICK_NANOS);
            }
            serve();
        } catch (OutOfMemoryError | RuntimeException e) {
            LOG.log(System.Logger.Level.ERROR, "The engine dropped some work and goes on", e);
        }
    }

    /** While commands come back to back, polling briefly for the next saves being put to sleep and woken. */
    private void awaitInput() {
        long start = System.nanoTime();
        boolean arrived = false;
        while (backToBack && !arrived && System.nanoTime() - start < POLL_NANOS) {
            arrived = io.runNow() > 0;
        }
        if (!arrived) {
            io.run(Math.max(1, nextTick - System.nanoTime()));
            backToBack = System.nanoTime() - start < POLL_NANOS;
        }
    }

    private void serve() {
        for (Runnable task = posted.poll(); task != null; task = posted.poll()) {
            task.run();
        }
        do {
            Connection connection = runnable.poll();
            if (connection != null) {
                run(connection);
            }
            while (!unflushed.isEmpty()) {
                unflushed.remove().flush();
            }
        } while (!runnable.isEmpty());
    }

    /** A client whose reply may have been lost is dropped: it would otherwise take each reply for an earlier one's. */
    private static void run(Connection connection) {
        boolean completed = false;
        try {
            connection.run();
            completed = true;
        } finally {
            if (!completed) {
                connection.close(false);
            }
        }
    }

    private void shutDown() {
        List.copyOf(server.clients()).forEach(server::kill);
        var unused = io.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        while (!io.isTerminated()) {
            io.runNow();
        }
        while (!runnable.isEmpty()) {
            runnable.remove().releaseInput();
        }
        server.close();
    }

    private static IllegalStateException closedError() {
        return new IllegalStateException("the engine is closed");
    }
}
