package dev.understudy.proxy.internal.shadow;

import static java.util.Objects.requireNonNull;

import dev.understudy.proxy.internal.findings.Latency;
import dev.understudy.proxy.internal.target.Endpoint;
import dev.understudy.proxy.internal.wire.Dialer;
import dev.understudy.proxy.internal.wire.FrameReader;
import dev.understudy.proxy.internal.wire.Loops;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespConnection;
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

/** Keeps a {@link Link} to the shadow up, for as long as it takes. */
final class Uplink {
    private static final int FIRST_RETRY_MILLIS = 50;
    private static final int MAX_RETRY_MILLIS = 1000;

    /** Hears of the link's comings and goings. */
    interface Listener {
        void onUp(Survey survey);

        void onDown(String why);
    }

    private final EventLoop loop;
    private final Endpoint endpoint;
    private final Duration timeout;
    private final int maxReplyBytes;
    private final Latency latency;
    private final ScheduledExecutorService surveyor =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("understudy-survey", true));
    private @Nullable Listener listener;
    private volatile @Nullable Link link;
    private int retryMillis = FIRST_RETRY_MILLIS;
    private long upSince;

    Uplink(EventLoop loop, Endpoint endpoint, Duration timeout, int maxReplyBytes, Latency latency) {
        this.loop = loop;
        this.endpoint = endpoint;
        this.timeout = timeout;
        this.maxReplyBytes = maxReplyBytes;
        this.latency = latency;
    }

    /** Makes the first connection. Blocks, so it is not for the shadow's thread. */
    void start(Listener listener) throws IOException {
        this.listener = listener;
        connect();
        Loops.every(loop, timeout.toMillis() / 4 + 1, () -> {
            Link current = link;
            if (current != null) {
                current.failIfSilentFor(timeout);
            }
        });
    }

    /** Null while the shadow is down. */
    @Nullable
    Link link() {
        return link;
    }

    /** Takes the action after all that has been sent to the shadow so far is judged. For use within a batch. */
    void inTurn(Runnable action) {
        Link current = link;
        if (current == null) {
            action.run();
        } else {
            current.then(Step.of(action));
        }
    }

    /** Sends commands of the proxy's own, within a batch. The replies are null if the shadow fails or garbles them. */
    void run(int database, List<byte[][]> commands, Consumer<@Nullable List<Reply>> then) {
        Link current = link;
        if (current == null || !current.supports(database, Protocol.RESP2)) {
            then.accept(null);
            return;
        }
        current.enter(database, Protocol.RESP2);
        commands.forEach(current::write);
        current.then(new Step() {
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

    void close() {
        surveyor.shutdownNow();
        Link current = link;
        if (current != null) {
            current.fail("the proxy is stopping");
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
        Survey survey = Survey.of(endpoint, timeout);
        var dialing = Dialer.of(endpoint).dial(loop).awaitUninterruptibly();
        if (!dialing.isSuccess()) {
            throw new IOException(
                    "cannot connect to " + endpoint + ": " + dialing.cause().getMessage(), dialing.cause());
        }
        loop.submit(() -> open(dialing.getNow(), survey)).awaitUninterruptibly();
    }

    private void open(Channel channel, Survey survey) {
        Link opened = new Link(channel, survey, maxReplyBytes, latency, this::lost);
        endpoint.handshake(Protocol.RESP2).forEach(command -> opened.require(RespConnection.command(command)));
        opened.endBatch();
        link = opened;
        upSince = System.nanoTime();
        requireNonNull(listener).onUp(survey);
        if (!channel.isActive() || surveyor.isShutdown()) {
            opened.fail("it closed the connection");
        }
    }

    private void lost(String why) {
        link = null;
        if (!surveyor.isShutdown()) {
            requireNonNull(listener).onDown(why);
            boolean flapping = System.nanoTime() - upSince < TimeUnit.MILLISECONDS.toNanos(MAX_RETRY_MILLIS);
            retryMillis = flapping ? Math.min(2 * retryMillis, MAX_RETRY_MILLIS) : FIRST_RETRY_MILLIS;
            reconnectAfter(retryMillis);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It fails only by being rejected, when the proxy is stopping.
    private void reconnectAfter(int millis) {
        surveyor.schedule(
                () -> {
                    try {
                        connect();
                    } catch (IOException stillDown) {
                        reconnectAfter(Math.min(2 * millis, MAX_RETRY_MILLIS));
                    }
                },
                millis,
                TimeUnit.MILLISECONDS);
    }
}
