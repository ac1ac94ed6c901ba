package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Fingerprint;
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
 * <p>On one connection the two are the same. Across connections nothing tells which of two commands ran first, so these
 * locks keep conflicting ones from being in flight on different connections at once: the second waits for the primary
 * to answer the first. Commands that share a lane never wait for each other.
 *
 * <p>Nobody waits long. A command that blocks, one whose client has stopped reading, and one that has waited its
 * longest are <em>loose</em>: in flight without a hold. Whatever overlaps with a loose command is marked as raced.
 */
final class KeyLocks {
    private static final int SLOTS = 1 << 14;

    /** Someone whose request had to wait. */
    interface Waiter {
        /** The lock is now held or loose, and the command must be sent. */
        void proceed();
    }

    private record Waiting(LockRequest lock, Upstream upstream, Waiter waiter, long since) {}

    private final EventLoop loop;
    private final long patienceNanos;
    private final Runnable loosenStalled;
    private final @Nullable KeyLock[] slots = new KeyLock[SLOTS];
    /** Held shared by each command on named keys, and alone by one that may touch any key. */
    private final KeyLock keyspace = new KeyLock();
    /** Never held. It records the writes to all keys together. */
    private final KeyLock anyKey = new KeyLock();

    private final Deque<Runnable> dueFollowers = new ArrayDeque<>();
    private List<Waiting> queue = new ArrayList<>();
    private long clock;
    private long pass;
    private boolean duringPass;
    private boolean passScheduled;
    private boolean alarmSet;

    /** @param loosenStalled loosens the locks of every connection that has gone unanswered for as long as one waits */
    KeyLocks(EventLoop loop, Duration patience, Runnable loosenStalled) {
        this.loop = loop;
        this.patienceNanos = patience.toNanos();
        this.loosenStalled = loosenStalled;
    }

    /** Whether the command may be sent now. If not, the waiter is told when. */
    boolean admit(LockRequest lock, Upstream upstream, Waiter waiter) {
        lock.slots = slotsOf(lock);
        if (tryHold(lock, upstream)) {
            return true;
        }
        // A look at the whole keyspace, such as SCAN, is not worth bringing every other connection to a halt.
        if (patienceNanos == 0 || (lock.isGlobal() && !lock.writes)) {
            startLoose(lock);
            return true;
        }
        enqueue(new Waiting(lock, upstream, waiter, System.nanoTime()));
        return false;
    }

    /** Admits a command that will stay in flight for an unknown time. */
    void admitLoose(LockRequest lock) {
        lock.slots = slotsOf(lock);
        startLoose(lock);
    }

    /** Stops a command in flight from keeping others out. */
    void loosen(LockRequest lock) {
        if (lock.state == LockRequest.State.HELD) {
            letGo(lock);
            lock.state = LockRequest.State.LOOSE;
            countWrite(lock, 0, 1);
            runFollowers();
        }
    }

    /** Releases a lock, and says whether its command raced. Journal the command, then {@link #runFollowers}. */
    boolean release(LockRequest lock) {
        boolean loose = lock.state == LockRequest.State.LOOSE;
        if (loose) {
            countWrite(lock, 0, -1);
        } else {
            letGo(lock);
        }
        lock.state = LockRequest.State.RELEASED;
        boolean raced = raced(lock, loose);
        if (lock.writes) {
            clock++;
            stamp(anyKey, loose);
            for (KeyLock slot : lock.slots) {
                stamp(slot, loose);
            }
        }
        return raced;
    }

    /** Releases the lock of a command that was admitted and then not sent. */
    void withdraw(LockRequest lock) {
        release(lock);
        runFollowers();
    }

    /**
     * Redis often answers a blocked pop before the push that woke it. If a write to its keys is in flight, this puts
     * the pop off until that write is journaled, which is a guess, but the best one.
     */
    void afterWakingWrite(LockRequest lock, Runnable finish) {
        for (KeyLock slot : lock.slots) {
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

    private KeyLock[] slotsOf(LockRequest lock) {
        if (lock.isGlobal()) {
            return new KeyLock[] {keyspace};
        }
        KeyLock[] found = new KeyLock[lock.keys.size()];
        for (int i = 0; i < found.length; i++) {
            int index = (int) Fingerprint.of(lock.keys.get(i)) & (SLOTS - 1);
            KeyLock slot = slots[index];
            if (slot == null) {
                slot = new KeyLock();
                slots[index] = slot;
            }
            found[i] = slot;
        }
        return found;
    }

    private boolean tryHold(LockRequest lock, Upstream upstream) {
        boolean exclusive = lock.writes || lock.isGlobal();
        if (!lock.isGlobal() && !keyspace.admits(upstream, false, pass, duringPass)) {
            return false;
        }
        for (KeyLock slot : lock.slots) {
            if (!slot.admits(upstream, exclusive, pass, duringPass)) {
                return false;
            }
        }
        if (!lock.isGlobal()) {
            keyspace.hold(upstream, false, pass);
        }
        for (KeyLock slot : lock.slots) {
            slot.hold(upstream, exclusive, pass);
        }
        lock.state = LockRequest.State.HELD;
        lock.ticket = clock;
        countWrite(lock, 1, 0);
        return true;
    }

    private void startLoose(LockRequest lock) {
        lock.state = LockRequest.State.LOOSE;
        lock.ticket = clock;
        countWrite(lock, 0, 1);
    }

    private void letGo(LockRequest lock) {
        countWrite(lock, -1, 0);
        if (!lock.isGlobal()) {
            keyspace.letGo(false);
        }
        for (KeyLock slot : lock.slots) {
            slot.letGo(lock.writes || lock.isGlobal());
            Deque<Runnable> followers = slot.followers;
            if (lock.writes && followers != null) {
                // One pop for each write, and all that are left after the last.
                do {
                    dueFollowers.add(followers.remove());
                } while (slot.heldWrites == 0 && !followers.isEmpty());
                slot.followers = followers.isEmpty() ? null : followers;
            }
        }
        schedulePass();
    }

    private void countWrite(LockRequest lock, int held, int loose) {
        if (lock.writes) {
            anyKey.heldWrites += held;
            anyKey.looseWrites += loose;
            for (KeyLock slot : lock.slots) {
                slot.heldWrites += held;
                slot.looseWrites += loose;
            }
        }
    }

    private void stamp(KeyLock slot, boolean loose) {
        slot.lastWrite = clock;
        if (loose) {
            slot.lastLooseWrite = clock;
        }
    }

    private boolean raced(LockRequest lock, boolean loose) {
        if (lock.reach == CommandType.Reach.WIPE && !loose) {
            // A write that is still out is marked when it ends, which covers the only keys that can have survived.
            return anyKey.lastLooseWrite > lock.ticket;
        }
        if (lock.isGlobal()) {
            return overlapped(anyKey, lock, loose);
        }
        for (KeyLock slot : lock.slots) {
            if (overlapped(slot, lock, loose)) {
                return true;
            }
        }
        return overlapped(keyspace, lock, loose);
    }

    private static boolean overlapped(KeyLock slot, LockRequest lock, boolean loose) {
        return slot.looseWrites > 0
                || slot.lastLooseWrite > lock.ticket
                || (loose && (slot.heldWrites > 0 || slot.lastWrite > lock.ticket));
    }

    private void enqueue(Waiting waiting) {
        queue.add(waiting);
        for (KeyLock slot : waiting.lock.slots) {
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
            if (tryHold(waiting.lock, waiting.upstream)) {
                admitted.add(waiting.waiter);
            } else if (waiting.since - overdue < 0) {
                startLoose(waiting.lock);
                admitted.add(waiting.waiter);
            } else {
                enqueue(waiting);
            }
        }
        admitted.forEach(Waiter::proceed);
        duringPass = false;
    }
}
