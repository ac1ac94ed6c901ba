package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.MemoryBudget;
import org.jspecify.annotations.Nullable;

/** Cuts the primary's bytes into replies, and keeps each only as far as the memory budget allows. */
public abstract class BudgetedReader extends FrameReader {
    private final MemoryBudget budget;
    private long size;
    private long taken;
    private boolean refused;

    protected BudgetedReader(MemoryBudget budget) {
        this.budget = budget;
    }

    /**
     * A reply or a push has ended.
     *
     * @param frame in its {@link #plain} form
     * @param cut why these are only its first bytes, or null if they are all
     */
    protected abstract void onReply(byte[] frame, @Nullable Reason cut);

    /** Whether the current reply must be kept even if the budget is spent. */
    protected boolean isEssential() {
        return false;
    }

    /** For a client that has stopped reading. Thousands of those must not keep the budget from those that go on. */
    public final void giveWayIfShort() {
        if (taken > 0 && budget.used() > budget.capacity() / 2 && !isEssential()) {
            refused = true;
            cut();
        }
    }

    /** Gives back the memory of a reply that will never end. */
    public final void releaseReply() {
        onCut();
        size = 0;
        refused = false;
    }

    @Override
    protected int onStart(byte type) {
        return budget.maxEntryBytes();
    }

    @Override
    protected final boolean mayKeep(int moreBytes) {
        size += moreBytes;
        if (size <= MemoryBudget.FREE_BYTES || isEssential()) {
            return true;
        } else if (budget.tryTake(moreBytes)) {
            taken += moreBytes;
            return true;
        }
        refused = true;
        return false;
    }

    @Override
    protected final void onCut() {
        budget.release(taken);
        taken = 0;
    }

    @Override
    protected void onFrame(byte[] frame, boolean whole) {
        Reason cut = whole ? null : refused ? Reason.QUEUE_FULL : Reason.TOO_LARGE;
        releaseReply();
        onReply(plain(frame, whole), cut);
    }
}
