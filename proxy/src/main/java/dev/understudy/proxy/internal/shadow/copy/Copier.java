package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings keys that are in doubt back in step, at a limited rate. A key is compared before it is written, unless a gap
 * or a reported mismatch already accounts for whatever it holds. Both happen at the place in the journal where the
 * primary was read, so a key can be copied while clients write it. For the shadow's thread.
 */
public final class Copier {
    /** A key counts towards the rate once, and once more for each so many bytes. */
    static final int UNIT_BYTES = 4096;

    private static final int MAX_WAITING_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 200;
    private static final int MAX_UNDER_WAY = 128;
    private static final int TICK_MILLIS = 10;
    private static final int MAX_FAILURES = 8;

    /** A key that has just raced is left alone for this long, since more of the same writes are likely. */
    private static final int RACE_MILLIS = 50;

    /** The pause doubles each time from 2 ms, so a key that is never quiet ends up being read twice a minute. */
    private static final int MAX_DOUBLINGS = 15;

    /** How often a suspect key is compared in a race before we give up on learning whether it differed. */
    private static final int RACED_COMPARISONS = 4;

    /** For how long after a deadline became unknown we reason about whether it can have passed. */
    private static final int UNKNOWN_DEADLINE_MILLIS = 10_000;

    private static final int REST_MILLIS = 10_000;
    private static final int MAX_RESTING = 1 << 14;

    /** Which keys may be copied, how fast, and up to what size. */
    public record Budget(KeySample sample, int copiesPerSecond, long maxCopyBytes) {}

    private final EventLoop loop;
    private final Budget budget;
    private final Allowance allowance;
    private final Snapshots snapshots;
    private final KeyComparison comparison;
    private final KeyWriter writer;
    private final DataFindings findings;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final Map<Key, Copy> requested = new HashMap<>();

    // Three queues take turns, so that neither a sweep over many keys nor a few hot ones hold up the rest.
    private final Set<Copy> usedOnce = new LinkedHashSet<>();
    private final Set<Copy> usedAgain = new LinkedHashSet<>();

    private final Deque<Page> pages = new ArrayDeque<>();

    /** By key ID, until when a key that could not be copied is left alone. */
    private final BoundedMap<Long, Long> resting = new BoundedMap<>(MAX_RESTING, until -> 1);

    private final AtomicLong copied = new AtomicLong();
    private long requestedBytes;
    private int underWay;
    private boolean scheduled;
    private int turn;

    private record Page(Iterator<Key> keys, Runnable whenStarted) {}

    public Copier(
            EventLoop loop,
            Budget budget,
            Snapshots snapshots,
            KeyWriter writer,
            DataFindings findings,
            ShadowConnector connector,
            KeyTrust trust) {
        this.loop = loop;
        this.budget = budget;
        this.allowance = new Allowance(budget.copiesPerSecond());
        this.snapshots = snapshots;
        this.comparison = new KeyComparison(snapshots, connector, trust);
        this.writer = writer;
        this.findings = findings;
        this.connector = connector;
        this.trust = trust;
    }

    /** Any thread may ask. */
    public long copied() {
        return copied.get();
    }

    /** For a key in doubt. If too many are waiting, one is given up, to be asked for again when it is next used. */
    public void request(Key key) {
        enqueue(key);
    }

    /** For a key in doubt that a command has used, with whether the two replies differed. */
    public void request(Key key, boolean differed) {
        Copy copy = enqueue(key);
        if (copy != null) {
            copy.excessDifferences = Math.max(-MAX_FAILURES, copy.excessDifferences + (differed ? 1 : -1));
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
            copy.firstWrite = copy.writes++ == 0 ? writtenAt : copy.firstWrite;
        }
    }

    /** Takes on keys that a pass has found. By the time of the callback each has a status of its own. */
    void visit(List<Key> keys, Runnable whenStarted) {
        pages.add(new Page(keys.iterator(), whenStarted));
        startAfter(0);
    }

    private @Nullable Copy enqueue(Key key) {
        Copy copy = requested.get(key);
        if (copy != null) {
            if (usedOnce.remove(copy)) {
                usedAgain.add(copy);
            } else if (copy.pausedUnder != null
                    && copy.pausedUnder != Reason.SUSPECT_KEY
                    && trust.status(key).doubt() == Reason.SUSPECT_KEY) {
                copy.resume();
            }
        } else if (budget.copiesPerSecond() > 0
                && budget.sample().covers(key.name())
                && (Objects.requireNonNullElse(resting.get(key.id()), 0L) <= now())) {
            copy = new Copy(key);
            if (trust.status(key).doubt() == Reason.RACE && requestedBytes <= MAX_WAITING_BYTES / 2) {
                copy.resumeAfter(RACE_MILLIS);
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
            Loops.after(loop, millis, this::startSome);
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
            pages.remove().whenStarted().run();
            return;
        }
        Key key = page.keys().next();
        KeyStatus status = trust.status(key);
        if (status.doubt() != Reason.NONE) {
            // It keeps its doubt when the pass ends, unless the copy succeeds.
            trust.set(key, status);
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

    private final class Copy implements Snapshots.Receiver, KeyComparison.Receiver {
        private final Key key;
        private int failures;
        private int races;

        /** Whether it has been compared, and is to be written. */
        private boolean differs;

        /** By how many the replies that differed outnumber those that did not, since it was last written. */
        private int excessDifferences;

        // The writes that it is to be verified for.
        private int writes;
        private long firstWrite;

        /** While it waits for a race to end, its doubt at the time. If it becomes suspect, the wait ends. */
        private @Nullable Reason pausedUnder;

        Copy(Key key) {
            this.key = key;
            requested.put(key, this);
            requestedBytes += weight();
        }

        void start() {
            KeyStatus status = trust.status(key);
            if (status.doubt() == Reason.NONE && writes == 0) {
                forget();
                return;
            }
            allowance.spend(1);
            underWay++;
            boolean accountedFor =
                    status.doubt() == Reason.SUSPECT_KEY && !status.undisturbed() && writer.mayOverwrite();
            differs &= status.doubt() != Reason.NONE && !status.lacksOnlyDeadline();
            if (differs || accountedFor) {
                snapshots.read(key, this);
            } else {
                comparison.compare(key, this);
            }
        }

        @Override
        public boolean wants(long bytes) {
            return bytes <= budget.maxCopyBytes();
        }

        @Override
        public void onRead(long bytes) {
            allowance.spend((double) bytes / UNIT_BYTES);
        }

        @Override
        public void onResult(KeyComparison.Result result) {
            if (result.primary().raced()) {
                onRacedResult(result);
            } else if (result.outcome() instanceof Outcome.Match && isGoodEnough(result)) {
                findings.matched(result);
                ExpiryWindow known = result.status().window();
                if (result.status().doubt() != Reason.NONE || !known.exists() || known.isEndless()) {
                    trust.set(key, new KeyStatus(Reason.NONE, windowOf(result)));
                }
                finish();
            } else if (result.outcome() instanceof Difference difference) {
                onDifference(result, difference);
            } else if (result.status().doubt() == Reason.NONE) {
                finish();
            } else {
                overwrite(result);
            }
        }

        /** After a race, equal hashes may list their fields in another order. A script would see that, so they are copied. */
        private boolean isGoodEnough(KeyComparison.Result result) {
            return result.status().doubt() == Reason.NONE
                    || result.status().undisturbed()
                    || !writer.mayOverwrite()
                    || result.primary().state().content().equals(result.shadow().content());
        }

        /** A reading in a race proves nothing. But if it is equal, equal replies can count from now on. */
        private void onRacedResult(KeyComparison.Result result) {
            KeyStatus status = result.status();
            if (result.outcome() instanceof Outcome.Match) {
                findings.matched(result);
                if (status.doubt() == Reason.SUSPECT_KEY) {
                    trust.set(key, new KeyStatus(Reason.RACE, windowOf(result)));
                }
                excessDifferences = 0;
            } else if (writer.mayOverwrite() || !result.shadow().exists()) {
                differs = status.doubt() == Reason.SUSPECT_KEY ? races >= RACED_COMPARISONS : excessDifferences > 0;
            }
            pause();
        }

        private void onDifference(KeyComparison.Result result, Difference difference) {
            if (result.status().isUnverified()) {
                findings.differedFromTheStart(key, difference);
            } else if (result.wasInStep() || differsBeyondItsDeadline(result, difference)) {
                findings.diverged(result, difference);
            }
            overwrite(result);
        }

        /**
         * Of a key whose deadline is unknown, whether the difference is in the rest, and cannot come from its having
         * expired on one server first. We take it that it has not if it has longer to live than has passed since.
         */
        private boolean differsBeyondItsDeadline(KeyComparison.Result result, Difference difference) {
            long elapsed = result.now() - firstWrite;
            KeyState primary = result.primary().state();
            KeyState shadow = result.shadow();
            return result.status().lacksOnlyDeadline()
                    && writes > 0
                    && elapsed <= UNKNOWN_DEADLINE_MILLIS
                    && !result.status().window().overlaps(firstWrite, result.now())
                    && !(difference.kind() == Kind.EXPIRY && (primary.ttlMillis() < 0) == (shadow.ttlMillis() < 0))
                    && Stream.of(primary, shadow)
                            .filter(KeyState::exists)
                            .allMatch(state -> !state.fieldExpiries().soonest().isPresent()
                                    && (state.ttlMillis() < 0
                                            ? writes == 1 || primary.ttlMillis() > elapsed
                                            : state.ttlMillis() > elapsed));
        }

        /** The shadow has gone on since it was compared, so the primary is read again. */
        private void overwrite(KeyComparison.Result result) {
            boolean allowed = writer.mayOverwrite() || !result.shadow().exists();
            if (result.outcome() instanceof Difference) {
                trust.doubt(key, Reason.SUSPECT_KEY);
            } else if (allowed) {
                trust.doubt(key, result.status().doubt());
            }
            writes = 0;
            if (allowed) {
                differs = true;
                snapshots.read(key, this);
            } else {
                onObstacle(
                        result.outcome().equals(new NotComparable(Reason.NEAR_EXPIRY))
                                ? Snapshots.Obstacle.PASSING
                                : Snapshots.Obstacle.LASTING);
            }
        }

        @Override
        public void onSnapshot(Snapshots.Snapshot snapshot) {
            Reason doubt = trust.status(key).doubt();
            if (doubt == Reason.NONE) {
                // A client has replaced it meanwhile, and what that stored has yet to be seen.
                end();
                resume();
            } else if (snapshot.raced() && doubt != Reason.SUSPECT_KEY && excessDifferences <= 0) {
                differs = false;
                pause();
            } else {
                writer.write(key, snapshot.state(), result -> onWritten(snapshot, result));
            }
        }

        private void onWritten(Snapshots.Snapshot snapshot, KeyWriter.Result result) {
            differs = false;
            if (result != KeyWriter.Result.WRITTEN) {
                trust.doubt(key, Reason.SUSPECT_KEY);
                onObstacle(
                        result == KeyWriter.Result.REFUSED ? Snapshots.Obstacle.LASTING : Snapshots.Obstacle.PASSING);
                return;
            }
            trust.set(
                    key,
                    new KeyStatus(
                            snapshot.raced() ? Reason.RACE : Reason.NONE,
                            windowOf(snapshot.state(), snapshot.readAt())));
            copied.incrementAndGet();
            excessDifferences = 0;
            if (snapshot.raced()) {
                pause();
            } else {
                finish();
            }
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            if (obstacle == Snapshots.Obstacle.LASTING) {
                resting.put(key.id(), now() + REST_MILLIS);
                finish();
            } else if (++failures < MAX_FAILURES) {
                end();
                Loops.after(loop, 1L << failures, this::resume);
            } else {
                finish();
            }
        }

        /** The key is being written. It is looked at again later, and less often each time. */
        private void pause() {
            end();
            resumeAfter(1L << Math.min(++races, MAX_DOUBLINGS));
        }

        void resumeAfter(long millis) {
            pausedUnder = trust.status(key).doubt();
            int pause = races;
            Loops.after(loop, millis, () -> {
                if (pausedUnder != null && races == pause) {
                    resume();
                }
            });
        }

        void resume() {
            pausedUnder = null;
            usedAgain.add(this);
            startAfter(0);
        }

        private ExpiryWindow windowOf(KeyComparison.Result result) {
            long readAt = result.primary().readAt();
            ExpiryWindow ofPrimary = windowOf(result.primary().state(), readAt);
            ExpiryWindow ofShadow = windowOf(result.shadow(), readAt);
            if (ofPrimary.isEndless()) {
                // The fields' deadlines agree only as closely as they were compared.
                return trust.widened(
                        ofPrimary.and(ofShadow),
                        new ExpiryWindow(
                                ofPrimary.start(),
                                result.primary().state().widestGapTo(result.shadow()) + now() - readAt));
            }
            return ofPrimary.and(ofShadow);
        }

        private ExpiryWindow windowOf(KeyState state, long readAt) {
            ExpiryWindow ofKey = state.ttlMillis() < 0
                    ? ExpiryWindow.NONE
                    : ExpiryWindow.after(state.ttlMillis(), readAt, now() + 1);
            OptionalLong firstField = state.fieldExpiries().soonest();
            return firstField.isEmpty()
                    ? ofKey
                    : trust.widened(ofKey, ExpiryWindow.after(firstField.getAsLong(), readAt, now() + 1));
        }

        private void finish() {
            end();
            forget();
        }

        private void end() {
            underWay--;
            startAfter(0);
        }

        void forget() {
            requested.remove(key);
            requestedBytes -= weight();
        }

        private long weight() {
            return ENTRY_BYTES + key.name().length;
        }
    }
}
