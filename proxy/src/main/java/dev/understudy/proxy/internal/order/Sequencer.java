package dev.understudy.proxy.internal.order;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Puts the calls of all connections into one order for the journal, and marks those whose place in it is a guess.
 *
 * <p>The primary ran each call between its sending and its answer. Where two conflicting calls overlap, we guess that
 * the first to be sent ran first: Redis reads its sockets in about the order they became ready, but writes its replies
 * in another. The replies may show the order ({@link KeyProgress}), and a pop that waited follows the write that woke it.
 * An overlap that none of this settles is a race, unless it is with a {@link WaitingPop}.
 *
 * <p>A call waits here for the answers to those that it overlaps, up to {@link #PATIENCE}. No client waits for that.
 * For one thread.
 */
public final class Sequencer {
    /**
     * Replies that the primary wrote together are taken to reach us within this time of each other. It allows for one
     * TCP retransmission. So a blocking command that is silent for this long after another's answer had not run by then.
     */
    public static final Duration PATIENCE = Duration.ofMillis(250);

    private static final long PATIENCE_NANOS = PATIENCE.toNanos();

    /** A longer chain of calls that each seem to follow the next is most likely a circle. */
    private static final int MAX_HOPS = 64;

    private final MemoryBudget budget;
    private final Consumer<JournalEntry> journal;
    private final Rivals rivals = new Rivals();
    private final Queue<PrimaryCall> answered =
            new PriorityQueue<>((one, other) -> Long.compare(one.guess, other.guess));
    private long clock;

    public Sequencer(MemoryBudget budget, Consumer<JournalEntry> journal) {
        this.budget = budget;
        this.journal = journal;
    }

    /** Takes note of a call as it is sent, before any later answer is read. */
    public PrimaryCall sent(CallQueue queue, KeyAccess access, boolean mayBlock, long now) {
        PrimaryCall call = new PrimaryCall(queue, access, mayBlock, tick(), now);
        queue.add(call);
        rivals.add(call);
        return call;
    }

    /** Ends the oldest unanswered call of its connection, with what the journal is to show for it. */
    public void answered(PrimaryCall call, @Nullable JournalEntry entry, long now) {
        call.answered = tick();
        call.answeredAt = now;
        call.queue.answered(call);
        if (entry instanceof Exchange exchange) {
            // It was taken to be queued, but the MULTI before it had failed.
            call.raceIf(call.access.isEmpty() && !exchange.keys().isEmpty());
            call.writes &= !(call.mayBlock && exchange.isNull());
            call.progress = rivals.shareAKeyWith(call) ? KeyProgress.of(exchange) : null;
            if (call.mayBlock && !exchange.isNull() && !exchange.failed()) {
                findWaker(call, exchange);
            }
        } else if (entry instanceof JournalEntry.Transaction transaction) {
            call.writes &= !transaction.end().isNull();
        }
        if (entry instanceof Exchange exchange && exchange.role() == SessionRole.STATELESS && standsAlone(call)) {
            journal(call, entry);
        } else {
            call.entry = hold(entry);
            answered.add(call);
        }
    }

    /** Journals all whose place is settled. Says whether any answered call is left, so that this must be called again. */
    public boolean advance(long now) {
        for (PrimaryCall call = answered.peek(); call != null; call = answered.peek()) {
            if (call.journaled) {
                answered.remove();
            } else if (!journalEarliest(call, now)) {
                return true;
            }
        }
        return false;
    }

    /** The usual case: nothing else is under way on its keys. A call with no key may be due after one that is answered later. */
    private boolean standsAlone(PrimaryCall call) {
        return call.queue.first() == call
                && !call.access.keys().isEmpty()
                && rivals.noneFor(call)
                && call.queue.standing() != Origin.Standing.PENDING;
    }

    /** Journals the call, or one that came before it. False if we must wait to know which. */
    private boolean journalEarliest(PrimaryCall start, long now) {
        PrimaryCall call = start.queue.first();
        for (int hops = 0; ; hops++) {
            if (call.queue.standing() == Origin.Standing.PENDING) {
                return false;
            }
            List<PrimaryCall> others = rivals.of(call);
            PrimaryCall earlier = null;
            boolean readsProgress = call.progress != null && !isUndoneAmong(call.progress, others);
            for (PrimaryCall other : others) {
                if (!other.isAnswered() && mustAwait(other, call, now)) {
                    return false;
                } else if (other.isAnswered() && seemsEarlier(other, call, readsProgress)) {
                    earlier = earlier == null || other.ranBefore(earlier) ? other : earlier;
                }
            }
            if (earlier == null || hops == MAX_HOPS) {
                markRaces(call, others, now);
                budget.release(call.entry == null ? 0 : call.entry.weight());
                journal(call, call.entry);
                return true;
            }
            call = earlier.queue.first();
        }
    }

    private static boolean mustAwait(PrimaryCall other, PrimaryCall call, long now) {
        WaitingPop pop = other.pop;
        return now - call.answeredAt < PATIENCE_NANOS
                && !(pop != null
                        && other.queue.isBlockedOn(other)
                        && pop.mayBePassedBy(call)
                        && pop.hadItsChance(call, now));
    }

    private static boolean seemsEarlier(PrimaryCall other, PrimaryCall call, boolean readsProgress) {
        return other == call.waker || (readsProgress ? other.ranBefore(call) : other.answered < call.sent);
    }

    /** While others pop from a list, its lengths are a worse guess at the order of the pushes than their sending is. */
    private static boolean isUndoneAmong(KeyProgress progress, List<PrimaryCall> others) {
        return progress.measure() == KeyProgress.Measure.LENGTH
                && others.stream().anyMatch(other -> other.writes && other.isAnswered() && other.progress == null);
    }

    /** The call is about to go before all of these. */
    private void markRaces(PrimaryCall call, List<PrimaryCall> others, long now) {
        // With a pop between them, the lengths that two calls saw say nothing of their order.
        boolean mayBeUndone =
                call.progress != null && others.stream().anyMatch(other -> other.pop != null && other.writes);
        for (PrimaryCall other : others) {
            if (other.isAnswered() && !mayBeUndone && call.mayPrecede(other)) {
                continue;
            }
            if (other.pop != null && other.pop.mayBePassedBy(call)) {
                other.pop.letPass(call, other, now);
            } else if (other.isAnswered() || !other.queue.isBlocked()) {
                call.raceIf(other.writes);
                other.raceIf(call.writes);
            }
        }
        rivals.markUnsearched(call);
    }

    private void journal(PrimaryCall call, @Nullable JournalEntry entry) {
        call.journaled = true;
        call.entry = null;
        call.waker = null;
        call.queue.removeFirst();
        rivals.remove(call);
        call.overlap = call.overlap.or(call.pop != null && call.pop.raced() ? Overlap.PASSING_CALLS : Overlap.NONE);
        call.reachedPrimary = call.queue.standing().isPrimary();
        if (entry == null) {
            return;
        }
        if (!call.reachedPrimary && !entry.isEssential()) {
            entry = entry.omit(Reason.PRIMARY_DOWN);
        } else if (entry instanceof Exchange exchange) {
            exchange.setOverlap(call.overlap, call.awaitedKeys);
        } else if (entry instanceof JournalEntry.Transaction transaction) {
            transaction.end().setOverlap(call.overlap, call.awaitedKeys);
        }
        if (entry != null) {
            journal.accept(entry);
        }
    }

    /** The entry, or if there is no memory for it, the gap that it leaves. */
    private @Nullable JournalEntry hold(@Nullable JournalEntry entry) {
        if (entry == null || budget.tryTake(entry.weight())) {
            return entry;
        }
        JournalEntry kept = entry.isEssential() ? entry : entry.omit(Reason.QUEUE_FULL);
        budget.take(kept == null ? 0 : kept.weight());
        return kept;
    }

    /**
     * The write that woke a blocking command is the first that carried what it got, or else the first that came when it
     * had waited for longer than it then took, other than a push of something else. For a reader of a stream, a lone
     * write long after it began to wait is certain. For a pop, the shadow side checks the guess.
     */
    private void findWaker(PrimaryCall call, Exchange exchange) {
        List<PrimaryCall> writes = rivals.of(call).stream()
                .filter(other -> other.writes && (other.isAnswered() || !other.queue.isBlocked()))
                .distinct()
                .toList();
        List<PrimaryCall> later =
                writes.stream().filter(write -> write.sent > call.sent).toList();
        if (later.isEmpty()) {
            return;
        }
        Reply element = WaitingPop.elementOf(exchange);
        PrimaryCall waker = later.stream()
                .filter(write -> write.access.carries(element))
                .min(Comparator.comparing(write -> write.hasWoken))
                .or(() -> later.stream()
                        .filter(write -> !write.hasWoken && !write.mayBlock && !pushes(write))
                        .filter(write -> write.startedAt - call.startedAt > call.answeredAt - write.startedAt)
                        .findFirst())
                .orElse(null);
        if (waker != null) {
            waker.hasWoken = true;
            call.waker = waker;
            call.guess = waker.guess + 1;
            call.wakerIsCertain = call.pop == null
                    && writes.size() == 1
                    && rivals.foundAll()
                    && waker.startedAt - call.startedAt >= PATIENCE_NANOS;
        }
    }

    private static boolean pushes(PrimaryCall write) {
        return write.access.commands().stream()
                .anyMatch(exchange ->
                        exchange.has(Trait.TELLS_LENGTH) && exchange.type().writes());
    }

    /** Ticks are even, which leaves a place for a woken call just after each. */
    private long tick() {
        clock += 2;
        return clock;
    }
}
