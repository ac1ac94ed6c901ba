package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.resp.Reply;
import io.netty.channel.EventLoop;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Copies keys that are in doubt from the primary to the shadow, with ordinary commands, so that it works between any
 * two servers. The shadow is sent the copy at the place in the journal where the primary was read, so a key can be
 * copied while it is being written.
 */
public final class Copier {
    /** A key counts towards the rate once, and once more for each so many bytes. */
    static final int UNIT_BYTES = 4096;

    private static final int MAX_WAITING_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 200;
    private static final int MAX_UNDER_WAY = 128;
    private static final int MAX_BYTES_UNDER_WAY = 8 << 20;
    private static final int MAX_ATTEMPTS = 8;
    private static final int TICK_MILLIS = 10;
    private static final int REST_MILLIS = 10_000;
    private static final int MAX_RESTING = 1 << 14;

    /** Which keys may be copied, how fast, and up to what size. */
    public record Budget(KeySample sample, int copiesPerSecond, long maxCopyBytes) {}

    private final EventLoop loop;
    private final Budget budget;
    private final Allowance allowance;
    private final Snapshots snapshots;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final WriteHistory history;
    private final Map<Key, Copy> requested = new HashMap<>();
    // A key that is used again while it waits goes ahead of those used once, so that a sweep delays no hot key.
    private final Set<Copy> usedOnce = new LinkedHashSet<>();
    private final Set<Copy> usedAgain = new LinkedHashSet<>();
    /** By key ID, until when a key that could not be copied is left alone. */
    private final BoundedMap<Long, Long> resting = new BoundedMap<>(MAX_RESTING, until -> 1);

    private final AtomicLong copied = new AtomicLong();
    private long requestedBytes;
    private int underWay;
    private long bytesUnderWay;

    private boolean scheduled;

    public Copier(
            EventLoop loop,
            Budget budget,
            Snapshots snapshots,
            ShadowConnector connector,
            KeyTrust trust,
            WriteHistory history) {
        this.loop = loop;
        this.budget = budget;
        this.allowance = new Allowance(budget.copiesPerSecond());
        this.snapshots = snapshots;
        this.connector = connector;
        this.trust = trust;
        this.history = history;
    }

    /** Any thread may ask. */
    public long copied() {
        return copied.get();
    }

    /** If too many are waiting, one is given up, to be asked for again when it is next used. */
    public void request(Key key) {
        Copy copy = requested.get(key);
        if (copy != null) {
            if (usedOnce.remove(copy)) {
                usedAgain.add(copy);
            }
        } else if (budget.copiesPerSecond() > 0
                && budget.sample().covers(key.name())
                && Objects.requireNonNullElse(resting.get(key.id()), 0L) <= now()) {
            copy = new Copy(key);
            requested.put(key, copy);
            requestedBytes += copy.weight();
            usedOnce.add(copy);
            while (requestedBytes > MAX_WAITING_BYTES && isAnyWaiting()) {
                takeFirst(usedOnce.isEmpty() ? usedAgain : usedOnce).forget();
            }
            startAfter(0);
        }
    }

    private void retry(Copy copy) {
        usedAgain.add(copy);
        startAfter(0);
    }

    private boolean isAnyWaiting() {
        return !usedOnce.isEmpty() || !usedAgain.isEmpty();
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

        while (isAnyWaiting()
                && allowance.hasOneAt(now())
                && underWay < MAX_UNDER_WAY
                && connector.connection() != null) {
            takeFirst(usedAgain.isEmpty() ? usedOnce : usedAgain).start();
        }
        startAfter(TICK_MILLIS);
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime());
    }

    private final class Copy implements Snapshots.Receiver {
        private final Key key;
        private int attempts;
        private long bytes;
        private boolean postponed;

        Copy(Key key) {
            this.key = key;
        }

        void start() {
            if (trust.status(key).doubt() == Reason.NONE) {
                forget();
            } else {
                allowance.spend(1);
                underWay++;
                snapshots.read(key, this);
            }
        }

        @Override
        public boolean wants(long size) {
            postponed = size <= budget.maxCopyBytes() && size > UNIT_BYTES && bytesUnderWay > MAX_BYTES_UNDER_WAY;
            if (postponed || size > budget.maxCopyBytes()) {
                return false;
            }
            bytes = size;
            bytesUnderWay += size;
            allowance.spend((double) size / UNIT_BYTES);
            return true;
        }

        @Override
        public void onSnapshot(Snapshots.Snapshot snapshot) {
            List<byte[][]> commands = snapshot.state().commandsToRecreate(key.name());
            connector.run(key.database(), commands, replies -> {
                if (replies == null || replies.stream().anyMatch(Reply.Err.class::isInstance)) {
                    trust.doubt(key, Reason.SUSPECT_KEY);
                    onObstacle(replies == null ? Snapshots.Obstacle.PASSING : Snapshots.Obstacle.LASTING);
                    return;
                }
                trust.set(key, new KeyStatus(snapshot.raced() ? Reason.RACE : Reason.NONE, windowOf(snapshot)));
                history.add(List.of(key), commands, true);
                copied.incrementAndGet();
                if (snapshot.raced()) {
                    onObstacle(Snapshots.Obstacle.PASSING);
                } else {
                    end();
                    forget();
                }
            });
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            end();
            if (postponed) {
                postponed = false;
                retry(this);
            } else if (obstacle == Snapshots.Obstacle.LASTING) {
                resting.put(key.id(), now() + REST_MILLIS);
                forget();
            } else if (++attempts < MAX_ATTEMPTS) {
                Loops.after(loop, 1L << attempts, () -> retry(this));
            } else {
                forget();
            }
        }

        private ExpiryWindow windowOf(Snapshots.Snapshot snapshot) {
            KeyState state = snapshot.state();
            ExpiryWindow ofKey = state.ttlMillis() < 0
                    ? ExpiryWindow.NONE
                    : ExpiryWindow.after(state.ttlMillis(), snapshot.readAt(), now() + 1);
            OptionalLong firstField = state.fieldExpiries().soonest();
            return firstField.isEmpty()
                    ? ofKey
                    : trust.widened(ofKey, ExpiryWindow.after(firstField.getAsLong(), snapshot.readAt(), now() + 1));
        }

        private void end() {
            underWay--;
            bytesUnderWay -= bytes;
            bytes = 0;
        }

        private void forget() {
            requested.remove(key);
            requestedBytes -= weight();
        }

        long weight() {
            return ENTRY_BYTES + key.name().length;
        }
    }
}
