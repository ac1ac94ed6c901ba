package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.Origin;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Finds out which server each new connection reached, without sending anything on it. The primary's address can come to
 * lead to another server while old connections stay with the first, and that other server may even be the shadow.
 *
 * <p>After connections are made we make one of our own, and ask for the run ID. If that is the same as at the check
 * before, the connections between the two checks reached the same server. Checks are numbered from the one at the start.
 */
public final class AddressWatch implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int BURST = 10;
    private static final int RETRY_MILLIS = 1000;

    /** The numbers of the last check that ended, of the last that succeeded, and of the first that found the present server. */
    private record Checks(long finished, long succeeded, long presentSince) {}

    private final EventLoop loop;
    private final Executor observing;
    private final Endpoint primary;
    private final Consumer<String> notices;
    private final Runnable onMove;
    private final boolean hasRunId;
    private final ExecutorService checker =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("understudy-address", true));

    private String server;
    private long begun;
    private long finished;
    private long succeeded;
    private long wanted;

    private long presentSince;

    /** As the observers know them, who learn of a check at its place among the traffic. */
    private volatile Checks observed = new Checks(0, 0, 0);

    private boolean busy;
    private long nextCheckAt = System.nanoTime() - BURST * PAUSE_NANOS;

    /**
     * Blocks. All else is for the loop.
     *
     * @param runId that of the primary now. If it is empty, we go by what the primary's name resolves to
     * @param onMove is run on the observer loop, before any connection is said to have reached a new server
     */
    public AddressWatch(
            ObserverLoop observing, Endpoint primary, String runId, Consumer<String> notices, Runnable onMove)
            throws IOException {
        this.loop = observing.relay();
        this.observing = observing;
        this.primary = primary;
        this.notices = notices;
        this.onMove = onMove;
        this.hasRunId = !runId.isEmpty();
        this.server = hasRunId ? runId : identify();
    }

    /** To be called as a connection is dialled. The supplier is to be asked once it is made. */
    Supplier<Origin> dialling() {
        long before = begun;
        return () -> {
            long after = begun + 1;
            wanted = after;
            checkSoon();
            return () -> standing(before, after);
        };
    }

    @Override
    public void close() {
        checker.shutdownNow();
    }

    private Origin.Standing standing(long before, long after) {
        Checks checks = observed;
        if (checks.succeeded() < after) {
            return checks.finished() < after ? Origin.Standing.PENDING : Origin.Standing.UNKNOWN;
        } else if (checks.presentSince() > after) {
            return Origin.Standing.FORMER;
        }
        return hasRunId && checks.presentSince() <= before ? Origin.Standing.PRIMARY : Origin.Standing.LIKELY_PRIMARY;
    }

    private void checkSoon() {
        if (busy || succeeded >= wanted) {
            return;
        }
        busy = true;
        long now = System.nanoTime();
        long due = Math.max(nextCheckAt - now, -BURST * PAUSE_NANOS);
        nextCheckAt = now + due + PAUSE_NANOS;
        Loops.after(loop, TimeUnit.NANOSECONDS.toMillis(Math.max(0, due)), () -> {
            begun++;
            if (!checker.isShutdown()) {
                checker.execute(this::check);
            }
        });
    }

    /** On the checker's thread. */
    private void check() {
        Runnable conclusion;
        try {
            String found = identify();
            conclusion = () -> onFound(found);
        } catch (IOException e) {
            conclusion = () -> onFailure(String.valueOf(e.getMessage()));
        }
        if (!checker.isShutdown()) {
            loop.execute(conclusion);
        }
    }

    private String identify() throws IOException {
        if (!hasRunId) {
            return primary.isUnixSocket()
                    ? ""
                    : Arrays.stream(InetAddress.getAllByName(primary.host()))
                            .map(InetAddress::getHostAddress)
                            .sorted()
                            .toList()
                            .toString();
        }
        try (RespConnection connection = primary.connect(Protocol.RESP2, TIMEOUT)) {
            Reply info = connection.call("INFO", "server");
            String runId = Info.of(info).get("run_id");
            if (runId.isEmpty()) {
                throw new IOException(
                        info instanceof Reply.Err error ? "INFO got " + error.text() : "INFO gave no run ID");
            }
            return runId;
        }
    }

    private void onFound(String found) {
        if (succeeded < finished) {
            notices.accept("The proxy can tell again which server the primary's address leads to.");
        }
        if (!found.equals(server)) {
            server = found;
            presentSince = begun;
            observing.execute(onMove);
        }
        finished = begun;
        succeeded = begun;
        endCheck();
        checkSoon();
    }

    private void endCheck() {
        Checks checks = new Checks(finished, succeeded, presentSince);
        observing.execute(() -> observed = checks);
        busy = false;
    }

    private void onFailure(String why) {
        if (succeeded == finished) {
            notices.accept("The proxy cannot tell which server the primary's address leads to: "
                    + why.replaceFirst("\\.$", "") + ". New clients are served, but not compared.");
        }
        finished = begun;
        endCheck();
        // A connection that is still pending holds up the journal, so its check does not wait.
        Loops.after(loop, wanted > finished ? 0 : RETRY_MILLIS, this::checkSoon);
    }
}
