package dev.understudy.proxy.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The queue from the relay to the shadow side, within the memory budget. Writing to it never waits: what does not fit is
 * dropped and counted, and a {@link JournalEntry.Gap} takes its place.
 *
 * <p>Entries cross threads in batches. Waking the reader costs more than judging a command, and so does each write to
 * the shadow; nobody waits for either, so a little delay is free.
 */
public final class Journal {
    private static final int BATCH_ENTRIES = 512;
    private static final int LINGER_MILLIS = 8;

    /** Takes the batches, on the writer's thread. */
    public interface Reader {
        /** Must not block. The weight stays charged to the journal until it is {@link #release}d. */
        void accept(List<JournalEntry> batch, long weight);
    }

    private final EventLoop writer;
    private final MemoryBudget budget;
    private final AtomicLong charged = new AtomicLong();
    private volatile @Nullable Reader reader;
    private volatile boolean open;
    private volatile Consumer<JournalEntry> tap = entry -> {};
    private List<JournalEntry> batch = new ArrayList<>();
    private long batchWeight;
    private boolean lingering;
    private boolean gapOwed;

    public Journal(EventLoop writer, MemoryBudget budget) {
        this.writer = writer;
        this.budget = budget;
    }

    /** As {@link MemoryBudget#maxEntryBytes}. */
    public int maxEntryBytes() {
        return budget.maxEntryBytes();
    }

    /** Shows it each entry that is appended, on the writer's thread, whether or not the reader has room for it. */
    public void tap(Consumer<JournalEntry> listener) {
        tap = listener;
    }

    public void append(JournalEntry entry) {
        tap.accept(entry);
        long weight = entry.weight();
        if (entry.isEssential()) {
            budget.take(weight);
            add(entry, weight);
            handOver(0);
        } else if (open && budget.tryTake(weight)) {
            add(entry, weight);
            handOver(LINGER_MILLIS);
        } else {
            entry.count(open ? Reason.QUEUE_FULL : Reason.SHADOW_DOWN);
            gapOwed |= entry.gap() != null;
        }
    }

    /** Hands over what has been written, now. */
    public void flush() {
        if (!batch.isEmpty()) {
            List<JournalEntry> full = batch;
            long weight = batchWeight;
            batch = new ArrayList<>(full.size());
            batchWeight = 0;
            charged.addAndGet(weight);
            requireNonNull(reader).accept(full, weight);
        }
    }

    public void readWith(Reader reader) {
        this.reader = reader;
    }

    /** Once this returns, the reader is handed nothing more. Not for the writer's thread. */
    public void detachReader() {
        writer.submit(() -> readWith((unread, weight) -> {})).awaitUninterruptibly();
    }

    /** While it is closed, commands are dropped at once. Any thread may call this and the methods below. */
    public void setOpen(boolean open) {
        this.open = open;
    }

    public void release(long weight) {
        charged.addAndGet(-weight);
        budget.release(weight);
    }

    public long bytes() {
        return charged.get();
    }

    private void add(JournalEntry entry, long weight) {
        if (gapOwed) {
            gapOwed = false;
            batch.add(JournalEntry.Gap.EVERYTHING);
        }
        batch.add(entry);
        batchWeight += weight;
    }

    private void handOver(int withinMillis) {
        if (batch.size() >= BATCH_ENTRIES) {
            flush();
        } else if (withinMillis == 0) {
            writer.execute(this::flush);
        } else if (!lingering) {
            lingering = true;
            Loops.after(writer, withinMillis, () -> {
                lingering = false;
                flush();
            });
        }
    }
}
