package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.dataset.KeyScan;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Lists the sampled keys of both servers, on connections of its own. It blocks, so it is not for the shadow's thread. */
public record LiveScan(Endpoint primary, Endpoint shadow, KeySample sample) {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** Takes each page in turn, and may take its time. */
    public interface PageReader {
        void accept(List<Key> keys) throws IOException;
    }

    public void run(PageReader reader) throws IOException {
        try (RespConnection first = primary.connect(Protocol.RESP2, TIMEOUT);
                RespConnection second = shadow.connect(Protocol.RESP2, TIMEOUT)) {
            new KeyScan(first, second).run(page -> {
                reader.accept(Key.of(
                        page.database(),
                        page.keys().stream().filter(sample::covers).toList()));
                // The shadow's turn comes last, and it must not have closed an idle connection by then.
                second.call(Commands.PING);
            });
        }
    }

    /** Waits for work on the shadow's thread. */
    public static <T> T await(Future<T> work, Duration timeout) throws IOException {
        try {
            return work.get(timeout.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException("a key was not read within " + timeout.toSeconds() + " s", e);
        }
    }

    /** How many sampled keys the primary says it holds, or 0. */
    long estimate() throws IOException {
        try (RespConnection server = primary.connect(Protocol.RESP2, TIMEOUT)) {
            long keys = Info.of(server.call("INFO", "keyspace")).keysByDatabase().values().stream()
                    .mapToLong(Long::longValue)
                    .sum();
            return Math.round((double) keys * sample.share());
        }
    }
}
