package dev.understudy.proxy.internal.order;

import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Overlap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A command, transaction or probe, from its sending to its place in the journal. The fields are the {@link Sequencer}'s. */
public final class PrimaryCall {
    static final long NEVER = Long.MAX_VALUE;

    final CallQueue queue;
    final KeyAccess access;
    final boolean mayBlock;
    final List<CallList.Link> links = new ArrayList<>(2);

    // Ticks of the sequencer's own clock, on which no two events coincide. The primary ran it between the two.
    final long sent;
    long answered = NEVER;

    /** The tick that we guess it ran at. */
    long guess;

    /** The {@link System#nanoTime} at which it had been sent, and all before it on its connection answered. */
    long startedAt;

    long answeredAt;

    /** Whether it may write, or once it is answered, whether it may have written. */
    boolean writes;

    Overlap overlap = Overlap.NONE;
    boolean journaled;
    boolean reachedPrimary;

    @Nullable
    PrimaryCall next;

    @Nullable
    JournalEntry entry;

    @Nullable
    KeyProgress progress;

    /** Null unless it is a blocking pop. */
    final @Nullable WaitingPop pop;

    /** As {@link Exchange#awaitedKeys}. */
    List<byte[]> awaitedKeys = List.of();

    /** The write that seems to have ended its wait. */
    @Nullable
    PrimaryCall waker;

    boolean wakerIsCertain;
    boolean hasWoken;

    PrimaryCall(CallQueue queue, KeyAccess access, boolean mayBlock, long sent, long now) {
        this.queue = queue;
        this.access = access;
        this.mayBlock = mayBlock;
        this.sent = sent;
        this.guess = sent;
        this.startedAt = now;
        this.writes = access.writes();
        this.pop = mayBlock ? WaitingPop.of(access) : null;
    }

    /** It is settled once the call is in the journal. */
    public Overlap overlap() {
        return overlap;
    }

    void raceIf(boolean condition) {
        overlap = condition ? Overlap.ANY : overlap;
    }

    /** Whether the connection led to the present primary. It is settled once the call is in the journal. */
    public boolean reachedPrimary() {
        return reachedPrimary;
    }

    /** Asked of a call that has been answered. */
    boolean isProbe() {
        return entry instanceof JournalEntry.Callback;
    }

    boolean isAnswered() {
        return answered != NEVER;
    }

    /** Whether it surely ran first: it was answered before the other was sent, or their replies show it. */
    boolean ranBefore(PrimaryCall other) {
        return answered < other.sent
                || (other.waker == this && other.wakerIsCertain)
                || (progress != null && other.progress != null && progress.precedes(other.progress));
    }

    /** Whether it may go before the other: that is known to be their order, or the order makes no difference. */
    boolean mayPrecede(PrimaryCall other) {
        return !other.ranBefore(this)
                && (ranBefore(other)
                        || (progress != null && other.progress != null && progress.isApartFrom(other.progress)));
    }
}
