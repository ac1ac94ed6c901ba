package dev.understudy.proxy.internal.shadow.connection;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.LoginWatch;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.Latency;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a {@link ShadowConnection} to the shadow up, for as long as it takes. */
public final class ShadowConnector {
    private static final int FIRST_RETRY_MILLIS = 50;
    private static final int MAX_RETRY_MILLIS = 1000;

    /** Hears of the link's comings and goings. */
    public interface Listener {
        void onUp(Capabilities capabilities);

        void onDown(String why);
    }

    private final EventLoop loop;
    private final Endpoint endpoint;
    private final ShadowGuard guard;
    private final Duration timeout;
    private final int maxReplyBytes;
    private final Latency latency;
    private final LoginWatch login;
    private final ScheduledExecutorService reconnector =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("understudy-survey", true));
    private @Nullable Listener listener;
    private volatile @Nullable ShadowConnection connection;
    private int retryMillis = FIRST_RETRY_MILLIS;
    private long upSince;
    private boolean endingBatch;

    public ShadowConnector(
            EventLoop loop,
            Endpoint endpoint,
            ShadowGuard guard,
            Duration timeout,
            int maxReplyBytes,
            Latency latency,
            Consumer<String> notices) {
        this.login = new LoginWatch("the shadow", "Nothing is compared until it works.", notices);
        this.loop = loop;
        this.endpoint = endpoint;
        this.guard = guard;
        this.timeout = timeout;
        this.maxReplyBytes = maxReplyBytes;
        this.latency = latency;
    }

    /** Makes the first connection. Blocks, so it is not for the shadow's thread. */
    public void start(Listener listener) throws IOException {
        this.listener = listener;
        connect();
        Loops.every(loop, timeout.toMillis() / 4 + 1, () -> {
            ShadowConnection current = connection;
            if (current != null) {
                current.failIfSilentFor(timeout);
            }
        });
    }

    /** Null while the shadow is down. */
    @Nullable
    public ShadowConnection connection() {
        return connection;
    }

    /** Takes the action after all that has been sent to the shadow so far is judged. */
    public void inTurn(Runnable action) {
        ShadowConnection current = connection;
        if (current == null) {
            action.run();
        } else {
            current.then(ReplyHandler.of(action));
            endBatchSoon();
        }
    }

    /** Sends commands of the proxy's own. The replies are null if the shadow fails or garbles them. */
    public void run(int database, List<byte[][]> commands, Consumer<@Nullable List<Reply>> then) {
        ShadowConnection current = connection;
        if (current == null || !current.supports(database, Protocol.RESP2)) {
            then.accept(null);
            return;
        }
        current.enter(database, Protocol.RESP2);
        commands.forEach(current::write);
        endBatchSoon();
        current.then(new ReplyHandler() {
            @Override
            public boolean settle(List<byte[]> frames, long now) {
                then.accept(decodeAll(frames));
                return false;
            }

            @Override
            public void drop() {
                then.accept(null);
            }
        });
    }

    public void close() {
        reconnector.shutdownNow();
        reconnect("the proxy is stopping");
    }

    /** Drops the connection with all that is unanswered on it. Another is made unless this is closed. */
    public void reconnect(String why) {
        ShadowConnection current = connection;
        if (current != null) {
            current.fail(why);
        }
    }

    private void endBatchSoon() {
        if (!endingBatch) {
            endingBatch = true;
            loop.execute(() -> {
                endingBatch = false;
                ShadowConnection current = connection;
                if (current != null) {
                    current.endBatchIfBegun();
                }
            });
        }
    }

    private static @Nullable List<Reply> decodeAll(List<byte[]> frames) {
        try {
            return frames.stream().map(FrameReader::decode).toList();
        } catch (ProtocolException e) {
            return null;
        }
    }

    private void connect() throws IOException {
        Capabilities capabilities = Capabilities.of(endpoint, timeout);
        var dialing = Dialer.of(endpoint).dial(loop).awaitUninterruptibly();
        if (!dialing.isSuccess()) {
            throw new IOException(
                    "cannot connect to " + endpoint + ": " + dialing.cause().getMessage(), dialing.cause());
        }
        // Asked once we are connected, so that a server which takes the address later does not get this connection.
        try {
            guard.admit();
        } catch (IOException | RuntimeException e) {
            Loops.close(dialing.getNow());
            throw e;
        }
        loop.submit(() -> open(dialing.getNow(), capabilities)).awaitUninterruptibly();
    }

    private void open(Channel channel, Capabilities capabilities) {
        ShadowConnection opened = new ShadowConnection(channel, capabilities, maxReplyBytes, latency, this::lost);
        endpoint.identity(Protocol.RESP2).handshake().forEach(opened::require);
        opened.endBatch();
        connection = opened;
        upSince = System.nanoTime();
        requireNonNull(listener).onUp(capabilities);
        if (!channel.isActive() || reconnector.isShutdown()) {
            opened.fail("it closed the connection");
        }
    }

    private void lost(String why) {
        connection = null;
        if (!reconnector.isShutdown()) {
            requireNonNull(listener).onDown(why);
            boolean flapping = System.nanoTime() - upSince < TimeUnit.MILLISECONDS.toNanos(MAX_RETRY_MILLIS);
            retryMillis = flapping ? Math.min(2 * retryMillis, MAX_RETRY_MILLIS) : FIRST_RETRY_MILLIS;
            reconnectAfter(retryMillis);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It fails only by being rejected, when the proxy is stopping.
    private void reconnectAfter(int millis) {
        reconnector.schedule(
                () -> {
                    try {
                        connect();
                        login.succeeded(endpoint);
                    } catch (IOException stillDown) {
                        login.failed(endpoint, stillDown);
                        reconnectAfter(Math.min(2 * millis, MAX_RETRY_MILLIS));
                    }
                },
                millis,
                TimeUnit.MILLISECONDS);
    }
}
