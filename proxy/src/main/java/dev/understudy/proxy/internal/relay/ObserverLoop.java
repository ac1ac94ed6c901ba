package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.order.Sequencer;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Where the traffic is looked at, put in order and journaled. Reading a deep pipeline takes longer than Redis takes to
 * run it, so the direct relay does that on a second thread, and its own only carries bytes. The work is handed over in
 * batches, in the order in which it was seen and with the times at which it was.
 *
 * <p>A relay that must understand a command before it sends it has no second thread, and the work is done at once.
 */
public final class ObserverLoop implements Executor, AutoCloseable {
    private static final int LINGER_MILLIS = 2;
    private static final int BATCH_BYTES = 64 * 1024;
    private static final int TASK_BYTES = 64;
    private static final long CATCH_UP_MILLIS = 1000;

    /** So much of the budget may wait to be looked at. Beyond that the relay waits. */
    private static final int PARTS = 8;

    private final EventLoop relay;
    private final EventLoop own;
    private final boolean separate;
    private final MemoryBudget budget;
    private final Journal journal;
    private final Sequencer sequencer;
    private final int maxWaitingBytes;
    private final Semaphore room;

    // These are the relay thread's.
    private List<Runnable> batch = new ArrayList<>();
    private int batchBytes;
    private boolean scheduled;

    /** All that came before this time has been read from the sockets, so silence until then is real. */
    private long readUntil = System.nanoTime();

    public ObserverLoop(EventLoop relay, MemoryBudget budget, boolean separate) {
        this.relay = relay;
        this.own = separate ? Loops.start("understudy-observer") : relay;
        this.separate = separate;
        this.budget = budget;
        journal = new Journal(own, budget);
        sequencer = new Sequencer(budget, journal::append);
        maxWaitingBytes = (int) Math.min(budget.capacity() / PARTS, Integer.MAX_VALUE);
        room = new Semaphore(maxWaitingBytes);
    }

    /** To be written only by tasks that run here. */
    public Journal journal() {
        return journal;
    }

    /** For the relay's thread. */
    @Override
    public void execute(Runnable task) {
        execute(task, 0);
    }

    /** The same, for a task that holds so many bytes of the traffic. */
    public void execute(Runnable task, int bytes) {
        if (!separate) {
            task.run();
            return;
        }
        batch.add(task);
        batchBytes += TASK_BYTES + bytes;
        if (batchBytes >= BATCH_BYTES) {
            handOver();
        }
        handOverSoon();
    }

    /** Waits, for a second at most, until all that has passed so far is counted. Not for either of the two threads. */
    public void catchUp() {
        CountDownLatch done = new CountDownLatch(1);
        try {
            if (separate) {
                relay.execute(() -> {
                    batch.add(done::countDown);
                    handOver();
                });
                var unused = done.await(CATCH_UP_MILLIS, TimeUnit.MILLISECONDS);
            }
        } catch (RejectedExecutionException stopped) {
            // Nothing passes any more.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Stops both threads. */
    @Override
    public void close() {
        Loops.stop(relay);
        Loops.stop(own);
    }

    EventLoop relay() {
        return relay;
    }

    MemoryBudget budget() {
        return budget;
    }

    Sequencer sequencer() {
        return sequencer;
    }

    /** After an answer. It waits until all that is ready has been read, so that replies which came together are ordered together. */
    void advanceSoon() {
        if (!separate && !scheduled) {
            scheduled = true;
            relay.execute(this::advanceInPlace);
        }
    }

    private void advanceInPlace() {
        scheduled = sequencer.advance(System.nanoTime());
        if (scheduled) {
            Loops.after(relay, LINGER_MILLIS, this::advanceInPlace);
        }
    }

    private void handOverSoon() {
        if (!scheduled) {
            scheduled = true;
            long now = System.nanoTime();
            Loops.after(relay, LINGER_MILLIS, () -> {
                scheduled = false;
                readUntil = now;
                handOver();
            });
        }
    }

    private void handOver() {
        List<Runnable> tasks = batch;
        int bytes = Math.min(batchBytes, maxWaitingBytes);
        long until = readUntil;
        batch = new ArrayList<>();
        batchBytes = 0;
        room.acquireUninterruptibly(bytes);
        budget.take(bytes);
        own.execute(() -> {
            // The tasks take anew whatever they keep.
            budget.release(bytes);
            tasks.forEach(ObserverLoop::run);
            room.release(bytes);
            if (sequencer.advance(until) && !relay.isShuttingDown()) {
                relay.execute(this::handOverSoon);
            }
        });
    }

    /** A fault in one connection's task must not lose those of the others, or leave the relay waiting. */
    private static void run(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | OutOfMemoryError e) {
            Loops.reportIfOurs(e);
        }
    }
}
