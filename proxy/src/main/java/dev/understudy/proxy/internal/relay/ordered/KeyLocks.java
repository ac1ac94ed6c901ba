package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.journal.Fingerprint;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps conflicting commands from being in flight on different connections at once: the second waits for the primary to
 * answer the first. Commands that share a lane never wait for each other.
 *
 * <p>Nobody waits long. A command that blocks, one whose client has stopped reading, and one that has waited its longest
 * are in flight without a hold. The sequencer sees what overlaps with those, as it sees everything.
 */
final class KeyLocks {
    private static final int SLOTS = 1 << 14;

    private record Waiting(LockRequest lock, CallQueue connection, Runnable proceed, long since) {}

    private final EventLoop loop;
    private final long patienceNanos;
    private final Runnable releaseStalled;
    private final @Nullable KeyLock[] slots = new KeyLock[SLOTS];

    /** Held shared by each command on named keys, and alone by one that may touch any key. */
    private final KeyLock keyspace = new KeyLock();

    private List<Waiting> queue = new ArrayList<>();
    private long pass;
    private boolean duringPass;
    private boolean passScheduled;
    private boolean alarmSet;

    /** @param releaseStalled releases the locks of every connection that has gone unanswered for as long as one waits */
    KeyLocks(EventLoop loop, Duration patience, Runnable releaseStalled) {
        this.loop = loop;
        this.patienceNanos = patience.toNanos();
        this.releaseStalled = releaseStalled;
    }

    /** Whether the command may be sent now. If not, {@code proceed} is run when it must be. */
    boolean admit(LockRequest lock, CallQueue connection, Runnable proceed) {
        if (patienceNanos == 0 || lock.access.isEmpty()) {
            return true;
        }
        lock.slots = slotsOf(lock.access);
        // A look at the whole keyspace, such as SCAN, is not worth bringing every other connection to a halt.
        if (tryHold(lock, connection) || (lock.access.isGlobal() && !lock.access.writes())) {
            return true;
        }
        enqueue(new Waiting(lock, connection, proceed, System.nanoTime()));
        return false;
    }

    /** Stops a command from keeping others out, if it still does. */
    void release(LockRequest lock) {
        if (!lock.held) {
            return;
        }
        lock.held = false;
        if (!lock.access.isGlobal()) {
            keyspace.letGo(false);
        }
        for (KeyLock slot : lock.slots) {
            slot.letGo(lock.isExclusive());
        }
        schedulePass();
    }

    private KeyLock[] slotsOf(KeyAccess access) {
        if (access.isGlobal()) {
            return new KeyLock[] {keyspace};
        }
        KeyLock[] found = new KeyLock[access.keys().size()];
        for (int i = 0; i < found.length; i++) {
            int index = (int) Fingerprint.of(access.keys().get(i)) & (SLOTS - 1);
            KeyLock slot = slots[index];
            if (slot == null) {
                slot = new KeyLock();
                slots[index] = slot;
            }
            found[i] = slot;
        }
        return found;
    }

    private boolean tryHold(LockRequest lock, CallQueue connection) {
        boolean global = lock.access.isGlobal();
        if (!global && !keyspace.admits(connection, false, pass, duringPass)) {
            return false;
        }
        for (KeyLock slot : lock.slots) {
            if (!slot.admits(connection, lock.isExclusive(), pass, duringPass)) {
                return false;
            }
        }
        if (!global) {
            keyspace.hold(connection, false, pass);
        }
        for (KeyLock slot : lock.slots) {
            slot.hold(connection, lock.isExclusive(), pass);
        }
        lock.held = true;
        return true;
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
            releaseStalled.run();
        }
        List<Waiting> waited = queue;
        List<Runnable> admitted = new ArrayList<>();
        queue = new ArrayList<>();
        pass++;
        duringPass = true;
        for (Waiting waiting : waited) {
            if (tryHold(waiting.lock, waiting.connection) || waiting.since - overdue < 0) {
                admitted.add(waiting.proceed);
            } else {
                enqueue(waiting);
            }
        }
        admitted.forEach(Runnable::run);
        duringPass = false;
    }
}
