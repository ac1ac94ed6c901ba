package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.journal.Fingerprint;
import dev.understudy.proxy.internal.journal.Verb;
import dev.understudy.proxy.internal.wire.Loops;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes the order of replies the order of execution.
 *
 * <p>On one connection the two are the same. Across connections nothing tells which of two commands ran first, so the
 * gate keeps conflicting ones from being in flight on different connections at once: the second waits for the primary
 * to answer the first. Commands that share a lane never wait for each other.
 *
 * <p>Nobody waits long. A command that blocks, one whose client has stopped reading, and one that has waited its
 * longest are <em>loose</em>: in flight without a hold. Whatever overlaps with a loose command is marked as raced.
 */
final class Gate {
    private static final int SLOTS = 1 << 14;

    /** Someone whose claim had to wait. */
    interface Waiter {
        /** The claim is now held or loose, and the command must be sent. */
        void proceed();
    }

    private record Waiting(Claim claim, Upstream upstream, Waiter waiter, long since) {}

    private final EventLoop loop;
    private final long patienceNanos;
    private final Runnable loosenStalled;
    private final @Nullable Slot[] slots = new Slot[SLOTS];
    /** Held shared by each command on named keys, and alone by one that may touch any key. */
    private final Slot keyspace = new Slot();
    /** Never held. It records the writes to all keys together. */
    private final Slot anyKey = new Slot();

    private final Deque<Runnable> dueFollowers = new ArrayDeque<>();
    private List<Waiting> queue = new ArrayList<>();
    private long clock;
    private long pass;
    private boolean duringPass;
    private boolean passScheduled;
    private boolean alarmSet;

    /** @param loosenStalled loosens the claims of every connection that has gone unanswered for as long as one waits */
    Gate(EventLoop loop, Duration patience, Runnable loosenStalled) {
        this.loop = loop;
        this.patienceNanos = patience.toNanos();
        this.loosenStalled = loosenStalled;
    }

    /** Whether the command may be sent now. If not, the waiter is told when. */
    boolean admit(Claim claim, Upstream upstream, Waiter waiter) {
        claim.slots = slotsOf(claim);
        if (tryHold(claim, upstream)) {
            return true;
        }
        // A look at the whole keyspace, such as SCAN, is not worth bringing every other connection to a halt.
        if (patienceNanos == 0 || (claim.isGlobal() && !claim.writes)) {
            startLoose(claim);
            return true;
        }
        enqueue(new Waiting(claim, upstream, waiter, System.nanoTime()));
        return false;
    }

    /** Admits a command that will stay in flight for an unknown time. */
    void admitLoose(Claim claim) {
        claim.slots = slotsOf(claim);
        startLoose(claim);
    }

    /** Stops a command in flight from keeping others out. */
    void loosen(Claim claim) {
        if (claim.state == Claim.State.HELD) {
            letGo(claim);
            claim.state = Claim.State.LOOSE;
            countWrite(claim, 0, 1);
            runFollowers();
        }
    }

    /** Ends a claim, and says whether its command raced. Journal the command, then {@link #runFollowers}. */
    boolean release(Claim claim) {
        boolean loose = claim.state == Claim.State.LOOSE;
        if (loose) {
            countWrite(claim, 0, -1);
        } else {
            letGo(claim);
        }
        claim.state = Claim.State.RELEASED;
        boolean raced = raced(claim, loose);
        if (claim.writes) {
            clock++;
            stamp(anyKey, loose);
            for (Slot slot : claim.slots) {
                stamp(slot, loose);
            }
        }
        return raced;
    }

    /** Ends the claim of a command that was admitted and then not sent. */
    void withdraw(Claim claim) {
        release(claim);
        runFollowers();
    }

    /**
     * Redis often answers a blocked pop before the push that woke it. If a write to its keys is in flight, this puts
     * the pop off until that write is journaled, which is a guess, but the best one.
     */
    void afterWakingWrite(Claim claim, Runnable finish) {
        for (Slot slot : claim.slots) {
            if (slot.heldWrites > 0) {
                if (slot.followers == null) {
                    slot.followers = new ArrayDeque<>();
                }
                slot.followers.add(finish);
                return;
            }
        }
        finish.run();
    }

    void runFollowers() {
        while (!dueFollowers.isEmpty()) {
            dueFollowers.remove().run();
        }
    }

    private Slot[] slotsOf(Claim claim) {
        if (claim.isGlobal()) {
            return new Slot[] {keyspace};
        }
        Slot[] found = new Slot[claim.keys.size()];
        for (int i = 0; i < found.length; i++) {
            int index = (int) Fingerprint.of(claim.keys.get(i)) & (SLOTS - 1);
            Slot slot = slots[index];
            if (slot == null) {
                slot = new Slot();
                slots[index] = slot;
            }
            found[i] = slot;
        }
        return found;
    }

    private boolean tryHold(Claim claim, Upstream upstream) {
        boolean exclusive = claim.writes || claim.isGlobal();
        if (!claim.isGlobal() && !keyspace.admits(upstream, false, pass, duringPass)) {
            return false;
        }
        for (Slot slot : claim.slots) {
            if (!slot.admits(upstream, exclusive, pass, duringPass)) {
                return false;
            }
        }
        if (!claim.isGlobal()) {
            keyspace.hold(upstream, false, pass);
        }
        for (Slot slot : claim.slots) {
            slot.hold(upstream, exclusive, pass);
        }
        claim.state = Claim.State.HELD;
        claim.ticket = clock;
        countWrite(claim, 1, 0);
        return true;
    }

    private void startLoose(Claim claim) {
        claim.state = Claim.State.LOOSE;
        claim.ticket = clock;
        countWrite(claim, 0, 1);
    }

    private void letGo(Claim claim) {
        countWrite(claim, -1, 0);
        if (!claim.isGlobal()) {
            keyspace.letGo(false);
        }
        for (Slot slot : claim.slots) {
            slot.letGo(claim.writes || claim.isGlobal());
            Deque<Runnable> followers = slot.followers;
            if (claim.writes && followers != null) {
                // One pop for each write, and all that are left after the last.
                do {
                    dueFollowers.add(followers.remove());
                } while (slot.heldWrites == 0 && !followers.isEmpty());
                slot.followers = followers.isEmpty() ? null : followers;
            }
        }
        schedulePass();
    }

    private void countWrite(Claim claim, int held, int loose) {
        if (claim.writes) {
            anyKey.heldWrites += held;
            anyKey.looseWrites += loose;
            for (Slot slot : claim.slots) {
                slot.heldWrites += held;
                slot.looseWrites += loose;
            }
        }
    }

    private void stamp(Slot slot, boolean loose) {
        slot.lastWrite = clock;
        if (loose) {
            slot.lastLooseWrite = clock;
        }
    }

    private boolean raced(Claim claim, boolean loose) {
        if (claim.reach == Verb.Reach.WIPE && !loose) {
            // A write that is still out is marked when it ends, which covers the only keys that can have survived.
            return anyKey.lastLooseWrite > claim.ticket;
        }
        if (claim.isGlobal()) {
            return overlapped(anyKey, claim, loose);
        }
        for (Slot slot : claim.slots) {
            if (overlapped(slot, claim, loose)) {
                return true;
            }
        }
        return overlapped(keyspace, claim, loose);
    }

    private static boolean overlapped(Slot slot, Claim claim, boolean loose) {
        return slot.looseWrites > 0
                || slot.lastLooseWrite > claim.ticket
                || (loose && (slot.heldWrites > 0 || slot.lastWrite > claim.ticket));
    }

    private void enqueue(Waiting waiting) {
        queue.add(waiting);
        for (Slot slot : waiting.claim.slots) {
            slot.wantedInPass = pass;
        }
        if (!alarmSet) {
            alarmSet = true;
            Loops.after(loop, TimeUnit.NANOSECONDS.toMillis(patienceNanos) / 4 + 1, () -> {
                alarmSet = false;
                runPass();
            });
        }
    }

    private void schedulePass() {
        if (!queue.isEmpty() && !passScheduled) {
            passScheduled = true;
            loop.execute(() -> {
                passScheduled = false;
                runPass();
            });
        }
    }

    /** First come, first served: all who can be are admitted before any of them sends its next command. */
    private void runPass() {
        long overdue = System.nanoTime() - patienceNanos;
        if (!queue.isEmpty() && queue.get(0).since - overdue < 0) {
            loosenStalled.run();
        }
        List<Waiting> waited = queue;
        List<Waiter> admitted = new ArrayList<>();
        queue = new ArrayList<>();
        pass++;
        duringPass = true;
        for (Waiting waiting : waited) {
            if (tryHold(waiting.claim, waiting.upstream)) {
                admitted.add(waiting.waiter);
            } else if (waiting.since - overdue < 0) {
                startLoose(waiting.claim);
                admitted.add(waiting.waiter);
            } else {
                enqueue(waiting);
            }
        }
        admitted.forEach(Waiter::proceed);
        duringPass = false;
    }
}
