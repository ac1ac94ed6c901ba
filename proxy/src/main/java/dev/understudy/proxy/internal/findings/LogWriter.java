package dev.understudy.proxy.internal.findings;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Writes findings to the log on a thread of its own. A disk that is full, slow or stuck costs lines, which are counted,
 * and never the caller's time.
 */
final class LogWriter {
    static final long MAX_QUEUED_BYTES = 16 << 20;
    private static final Duration FLUSH_TIMEOUT = Duration.ofSeconds(10);

    private final RotatingFile file;
    private final Redaction redaction;
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("understudy-log", true));
    private final AtomicLong queuedBytes = new AtomicLong();
    private final AtomicLong offered = new AtomicLong();
    private final AtomicLong written = new AtomicLong();
    private final AtomicLong lost = new AtomicLong();
    private volatile boolean abandoned;

    LogWriter(FindingsConfig.Log config, Redaction redaction) {
        this.redaction = redaction;
        try {
            file = new RotatingFile(config);
        } catch (IOException e) {
            String cause =
                    e instanceof NoSuchFileException ? "its folder does not exist" : CannotRunException.causeOf(e);
            throw new CannotRunException("cannot write the log " + config.file() + ": " + cause, e);
        }
    }

    /** Queues a finding that has been cut to size. It is redacted on the way to the file. */
    void offer(Finding finding) {
        offered.incrementAndGet();
        long bytes = Truncation.weigh(finding.mismatch());
        if (queuedBytes.addAndGet(bytes) > MAX_QUEUED_BYTES || !enqueue(finding, bytes)) {
            queuedBytes.addAndGet(-bytes);
            lost.incrementAndGet();
        }
    }

    long written() {
        return written.get();
    }

    /** Once the disk has been given up on, that includes the line which it was writing. */
    long lost() {
        return abandoned ? offered.get() - written.get() : lost.get();
    }

    /** Writes what is queued, unless the disk takes too long over it. */
    void close() {
        thread.shutdown();
        try (file) {
            if (!thread.awaitTermination(FLUSH_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                abandoned = true;
                thread.shutdownNow();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            lost.incrementAndGet(); // A network file system reports a failed write only now.
        }
    }

    private boolean enqueue(Finding finding, long bytes) {
        try {
            thread.execute(() -> write(finding, bytes));
            return true;
        } catch (RejectedExecutionException closed) {
            return false;
        }
    }

    private void write(Finding finding, long bytes) {
        try {
            file.append((FindingJson.write(redaction.apply(finding)) + "\n").getBytes(UTF_8));
            written.incrementAndGet();
        } catch (IOException e) {
            lost.incrementAndGet();
        } finally {
            queuedBytes.addAndGet(-bytes);
        }
    }
}
