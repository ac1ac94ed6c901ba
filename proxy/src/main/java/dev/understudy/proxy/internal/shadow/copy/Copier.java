package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides which keys are compared and copied, and when, within a limited rate. For the shadow's thread. */
public final class Copier {

    private static final int MAX_WAITING_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 200;
    private static final int MAX_UNDER_WAY = 128;
    private static final int MAX_PAUSED = 1 << 14;

    /** What listing a page counts towards the rate, since the primary works for it even if no key of it needs copying. */
    private static final int PAGE_COST = 25;

    private static final int TICK_MILLIS = 10;
    private static final int MAX_FAILURES = 8;

    /** A key that has just raced is left alone for this long, since more of the same writes are likely. */
    private static final int RACE_MILLIS = 50;

    /** The pause doubles each time from 2 ms, so a key that is never quiet ends up being read twice a minute. */
    private static final int MAX_DOUBLINGS = 15;

    private static final int REST_MILLIS = 10_000;
    private static final int MAX_RESTING = 1 << 14;

    /** Which keys may be copied, how fast, and up to what size, and how long {@link #verifyLater} waits. */
    public record Budget(KeySample sample, int copiesPerSecond, long maxCopyBytes, Duration readBackAfter) {}

    private final WorkSchedule schedule;
    private final Budget budget;
    private final Allowance allowance;
    private final KeyRepair.Tools tools;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final Map<Key, Copy> requested = new HashMap<>();

    // Three queues take turns, so that neither a sweep over many keys nor a few hot ones hold up the rest.
    private final Set<Copy> usedOnce = new LinkedHashSet<>();
    private final Set<Copy> usedAgain = new LinkedHashSet<>();

    private final Deque<Page> pages = new ArrayDeque<>();

    /** By key ID, until when a key that could not be copied is left alone. */
    private final BoundedMap<Long, Long> resting = new BoundedMap<>(MAX_RESTING, until -> 1);

    private long requestedBytes;
    private int underWay;
    private boolean scheduled;
    private int turn;

    private record Page(Iterator<Key> keys, boolean copies, Runnable whenStarted) {}

    public Copier(
            WorkSchedule schedule,
            Budget budget,
            Snapshots snapshots,
            KeyWriter writer,
            DataFindings findings,
            ShadowConnector connector,
            KeyTrust trust) {
        this.schedule = schedule;
        this.budget = budget;
        this.allowance = new Allowance(budget.copiesPerSecond());
        this.tools = new KeyRepair.Tools(
                snapshots,
                new KeyComparison(snapshots, connector, trust),
                writer,
                findings,
                trust,
                allowance,
                budget.maxCopyBytes());
        this.connector = connector;
        this.trust = trust;
    }

    /** For a key in doubt. If too many are waiting, one is given up, to be asked for again when it is next used. */
    public void request(Key key) {
        enqueue(key);
    }

    /** For a key in doubt that a command has used, with whether the two replies differed. */
    public void request(Key key, boolean differed) {
        Copy copy = enqueue(key);
        if (copy != null) {
            copy.repair.noteReply(differed);
        }
    }

    /**
     * Has a key compared although it may be trusted, as after a write whose reply does not show what it stored. Set the
     * key's status first: unless that excuses it, a difference is a mismatch.
     *
     * @param writtenAt {@link ExpiryWindow#millis} before the primary ran the write
     */
    public void verify(Key key, long writtenAt) {
        Copy copy = enqueue(key);
        if (copy != null) {
            copy.repair.noteWrite(writtenAt);
        }
    }

    /** Leaves time for a client's own read to show a fault, since that makes the plainer finding. */
    public void verifyLater(Key key, long writtenAt) {
        if (budget.readBackAfter().isZero()) {
            verify(key, writtenAt);
        } else {
            schedule.after(budget.readBackAfter().toMillis(), () -> verify(key, writtenAt));
        }
    }

    /** Whether a key is being compared or copied, or is about to be. One that waits for a race to end is not. */
    public boolean isBusy() {
        return underWay > 0 || isAnyWaiting();
    }

    /** Counts a read of the key that is made elsewhere towards the rate. False if it must not be made now. */
    boolean takeTurn(Key key) {
        boolean allowed = covers(key) && allowance.hasOneAt(now());
        if (allowed) {
            allowance.spend(1);
        }
        return allowed;
    }

    /** Takes on keys that a pass has found. By the time of the callback each has a status of its own. */
    void visit(List<Key> keys, boolean copies, Runnable whenStarted) {
        pages.add(new Page(keys.iterator(), copies, whenStarted));
        startAfter(0);
    }

    private @Nullable Copy enqueue(Key key) {
        Copy copy = requested.get(key);
        if (copy != null) {
            if (usedOnce.remove(copy)) {
                usedAgain.add(copy);
            }
            copy.resumeIfNowSuspect();
        } else if (covers(key) && Objects.requireNonNullElse(resting.get(key.id()), 0L) <= schedule.now()) {
            copy = new Copy(key);
            if (trust.status(key).doubt() == Reason.RACE && mayPause()) {
                copy.pause(RACE_MILLIS);
            } else {
                usedOnce.add(copy);
            }
            while (requestedBytes > MAX_WAITING_BYTES && !(usedOnce.isEmpty() && usedAgain.isEmpty())) {
                takeFirst(usedOnce.isEmpty() ? usedAgain : usedOnce).forget();
            }
            startAfter(0);
        }
        return copy;
    }

    private boolean covers(Key key) {
        return budget.copiesPerSecond() > 0 && budget.sample().covers(key.name());
    }

    /** A key that is in no queue cannot be given up, so such keys have a share of their own. */
    private boolean mayPause() {
        return requested.size() - usedOnce.size() - usedAgain.size() < MAX_PAUSED
                && requestedBytes <= 2L * MAX_WAITING_BYTES;
    }

    private boolean isAnyWaiting() {
        return !usedOnce.isEmpty() || !usedAgain.isEmpty() || !pages.isEmpty();
    }

    private static Copy takeFirst(Set<Copy> queue) {
        Copy first = queue.iterator().next();
        queue.remove(first);
        return first;
    }

    private void startAfter(int millis) {
        if (!scheduled && isAnyWaiting()) {
            scheduled = true;
            schedule.afterPause(millis, this::startSome);
        }
    }

    private void startSome() {
        scheduled = false;
        while (isAnyWaiting() && underWay < MAX_UNDER_WAY) {
            if (!allowance.hasOneAt(now()) || connector.connection() == null) {
                startAfter(TICK_MILLIS);
                return;
            }
            turn = (turn + 1) % 3;
            if (turn == 0 && !usedAgain.isEmpty()) {
                takeFirst(usedAgain).start();
            } else if (turn == 1 && !usedOnce.isEmpty()) {
                takeFirst(usedOnce).start();
            } else if (turn == 2 && !pages.isEmpty()) {
                visitNext(pages.element());
            }
        }
    }

    private void visitNext(Page page) {
        if (!page.keys().hasNext()) {
            allowance.spend(PAGE_COST);
            pages.remove().whenStarted().run();
            return;
        }
        Key key = page.keys().next();
        KeyStatus status = trust.status(key);
        if (status.doubt() != Reason.NONE) {
            // It keeps its doubt when the pass ends, unless the copy succeeds.
            trust.set(key, status);
            if (!page.copies()) {
                return;
            }
            Copy waiting = requested.get(key);
            if (waiting == null) {
                new Copy(key).start();
            } else if (usedOnce.remove(waiting) || usedAgain.remove(waiting)) {
                waiting.start();
            }
        }
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime());
    }

    /** A key's place in the queues, and when it is tried again. */
    private final class Copy {
        final KeyRepair repair;
        private final Key key;
        private int failures;
        private int races;

        /** While it waits for a race to end, its doubt at the time. */
        private @Nullable Reason pausedUnder;

        Copy(Key key) {
            this.key = key;
            repair = new KeyRepair(key, tools, this::onEnd);
            requested.put(key, this);
            requestedBytes += weight();
        }

        void start() {
            underWay++;
            repair.attempt();
        }

        void pause(long millis) {
            pausedUnder = trust.status(key).doubt();
            int pauses = races;
            schedule.after(millis, () -> {
                if (pausedUnder != null && races == pauses) {
                    resume();
                }
            });
        }

        /** Not even equal replies count on a suspect key, so a copy from a race is better than none. */
        void resumeIfNowSuspect() {
            if (pausedUnder != null
                    && pausedUnder != Reason.SUSPECT_KEY
                    && trust.status(key).doubt() == Reason.SUSPECT_KEY) {
                resume();
            }
        }

        void forget() {
            requested.remove(key);
            requestedBytes -= weight();
        }

        private void onEnd(KeyRepair.End end) {
            underWay--;
            if (end == KeyRepair.End.RACED && mayPause()) {
                pause(1L << Math.min(++races, MAX_DOUBLINGS));
            } else if (end == KeyRepair.End.FAILED && mayPause() && ++failures < MAX_FAILURES) {
                schedule.after(1L << failures, this::resume);
            } else {
                forget();
            }
            if (end == KeyRepair.End.HOPELESS) {
                resting.put(key.id(), schedule.now() + REST_MILLIS);
            }
            startAfter(0);
        }

        private void resume() {
            pausedUnder = null;
            usedAgain.add(this);
            startAfter(0);
        }

        private long weight() {
            return ENTRY_BYTES + key.name().length;
        }
    }
}
