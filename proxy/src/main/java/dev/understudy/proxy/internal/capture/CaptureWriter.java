package dev.understudy.proxy.internal.capture;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Records the journal, on a thread of its own. A disk that is full, slow or stuck costs commands, which are counted, and
 * never the relay's time.
 */
public final class CaptureWriter implements AutoCloseable {
    private static final long MAX_QUEUED_BYTES = 32 << 20;
    private static final int BLOCK_BYTES = 64 * 1024;

    /** The thread looks for work this often, so the relay never has to wake it. A kill loses about so much traffic. */
    private static final int WRITE_MILLIS = 10;

    private static final int FLUSH_SECONDS = 10;

    private final Path file;
    private final CaptureFiles files;
    private final Consumer<String> notices;
    private final CaptureEncoder encoder = new CaptureEncoder();
    private final Queue<JournalEntry> queue = new ConcurrentLinkedQueue<>();
    private final AtomicLong queuedBytes = new AtomicLong();
    private final AtomicLong written = new AtomicLong();
    private final AtomicLong lost = new AtomicLong();
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("understudy-capture", true));

    /** Those of the lost commands that the files tell of. */
    private long lostOnRecord;

    private boolean failing;

    /**
     * @param maxBytes for the file and its older generations together
     * @throws CannotRunException if the file cannot be written, or is someone else's
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The task handles its own failures.
    public CaptureWriter(Path file, long maxBytes, Consumer<String> notices) {
        this.file = file;
        this.notices = notices;
        try {
            files = new CaptureFiles(file, maxBytes);
        } catch (IOException e) {
            String cause =
                    e instanceof NoSuchFileException ? "its folder does not exist" : CannotRunException.causeOf(e);
            throw new CannotRunException("cannot write the capture " + file + ": " + cause, e);
        }
        thread.scheduleWithFixedDelay(this::writeQueued, WRITE_MILLIS, WRITE_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** For the journal's writer. It never waits. */
    public void offer(JournalEntry entry) {
        if (entry instanceof JournalEntry.Callback || entry instanceof SubscriberEvent.Message) {
            return;
        }
        if (queuedBytes.get() > MAX_QUEUED_BYTES) {
            lost.addAndGet(commandsIn(entry));
        } else {
            queuedBytes.addAndGet(entry.weight());
            queue.add(entry);
        }
    }

    /** A line for people. Close it first. */
    public String summary() {
        return String.format(
                Locale.ROOT, "Capture %s: %,d commands written, %,d lost", file, written.get(), lost.get());
    }

    /** Writes what is queued, unless the disk takes too long over it. */
    @Override
    public synchronized void close() {
        if (thread.isShutdown()) {
            return;
        }
        thread.execute(this::writeQueued);
        thread.shutdown();
        try (files) {
            if (!thread.awaitTermination(FLUSH_SECONDS, TimeUnit.SECONDS)) {
                loseQueued();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            notices.accept("The end of the capture may be lost: " + CannotRunException.causeOf(e) + ".");
        }
    }

    private void writeQueued() {
        try {
            while (!queue.isEmpty() || lost.get() > lostOnRecord) {
                writeBlock();
            }
        } catch (IOException e) {
            loseQueued();
            if (!failing) {
                failing = true;
                notices.accept(
                        "Cannot write the capture: " + CannotRunException.causeOf(e) + ". Clients are not affected.");
            }
        }
    }

    private void writeBlock() throws IOException {
        // After a failure, the block with a script's text may be missing.
        encoder.beginBlock(files.rotateIfDue() || failing);
        long lostBefore = lost.get() - lostOnRecord;
        encoder.addMissing(lostBefore);
        for (JournalEntry entry; encoder.size() < BLOCK_BYTES && (entry = queue.poll()) != null; ) {
            queuedBytes.addAndGet(-entry.weight());
            encoder.add(entry);
        }
        lost.addAndGet(encoder.missing() - lostBefore);
        ByteBuffer block = encoder.endBlock();
        if (block == null) {
            return;
        }
        try {
            files.append(block);
        } catch (IOException e) {
            lost.addAndGet(encoder.commands());
            throw e;
        }
        failing = false;
        lostOnRecord += encoder.missing();
        written.addAndGet(encoder.commands());
    }

    private void loseQueued() {
        for (JournalEntry entry; (entry = queue.poll()) != null; ) {
            queuedBytes.addAndGet(-entry.weight());
            lost.addAndGet(commandsIn(entry));
        }
    }

    private static int commandsIn(JournalEntry entry) {
        return entry instanceof JournalEntry.Transaction transaction
                ? transaction.exchanges().size()
                : 1;
    }
}
