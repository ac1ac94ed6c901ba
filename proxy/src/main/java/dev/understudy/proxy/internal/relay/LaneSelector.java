package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.Identity;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Chooses between a lane and the client's own connection. */
final class LaneSelector {
    private static final long AFTER_LARGE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Lanes lanes;
    private final LargeKeys largeKeys;
    private final ClientState session;
    private final OwnConnection own;
    private @Nullable Identity laneIdentity;
    private @Nullable Lane lane;
    private Upstream lastWriter;
    private long keepOffLanesUntil = System.nanoTime();

    LaneSelector(Lanes lanes, LargeKeys largeKeys, ClientState session, OwnConnection own) {
        this.lanes = lanes;
        this.largeKeys = largeKeys;
        this.session = session;
        this.own = own;
        this.lastWriter = own;
    }

    /** For the next command, or if there is one for the whole transaction that it begins. */
    Upstream choose(Exchange next, List<Exchange> transaction, long now) {
        boolean suitsLane = transaction.isEmpty()
                ? suitsLane(next, now)
                : transaction.subList(1, transaction.size() - 1).stream().allMatch(queued -> suitsLane(queued, now));
        return suitsLane && session.mayShare() && now - keepOffLanesUntil >= 0 ? laneIfReady(now) : own;
    }

    /** One large value is seldom alone. */
    void noteSize(Exchange answered) {
        if (largeKeys.note(answered)) {
            keepOffLanesUntil = System.nanoTime() + AFTER_LARGE_NANOS;
        }
    }

    /** A script that never ends would keep SCRIPT KILL from getting through a lane, so it first has to prove itself. */
    private boolean suitsLane(Exchange exchange, long now) {
        KnownScript script = exchange.script();
        return exchange.isStateless()
                && exchange.requestWeight() <= LargeKeys.LARGE_BYTES
                && !largeKeys.areReadBy(exchange, now)
                && (script == null || script.hasFinished());
    }

    private Upstream laneIfReady(long now) {
        if (lane == null || !lane.isInService() || !session.identity().equals(laneIdentity)) {
            laneIdentity = session.identity();
            lane = lanes.find(laneIdentity);
        }
        if (lane == null || !lane.choose(now)) {
            return own;
        }
        own.keepAlive(now);
        return lane;
    }

    void wroteOn(Upstream upstream) {
        lastWriter = upstream;
    }

    /**
     * WAIT covers the writes of its own connection only, so it has to follow them. If they went by a lane, the client
     * takes that lane over this once, and keeps to its own connection from then on.
     */
    Upstream forWait() {
        session.pin();
        Upstream writer = lastWriter;
        lastWriter = own;
        if (writer instanceof Lane used && used.isInService()) {
            used.retire();
            return used;
        }
        return own;
    }
}
