package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.Identity;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.order.Origin;
import dev.understudy.proxy.internal.session.ClientState;
import java.util.ArrayList;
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
    private final List<Lane> written = new ArrayList<>(1);
    private boolean lostWrites;
    private long keepOffLanesUntil = System.nanoTime();

    LaneSelector(Lanes lanes, LargeKeys largeKeys, ClientState session, OwnConnection own) {
        this.lanes = lanes;
        this.largeKeys = largeKeys;
        this.session = session;
        this.own = own;
    }

    /** For the next command, or if there is one for the whole transaction that it begins. */
    Upstream choose(Exchange next, List<Exchange> transaction, long now) {
        boolean suitsLane = transaction.isEmpty()
                ? suitsLane(next, now)
                : transaction.subList(1, transaction.size() - 1).stream().allMatch(queued -> suitsLane(queued, now));
        // Only where the two surely lead to one server, which after a failover they may not.
        boolean mayShare = session.mayShare() && own.queue.standing() == Origin.Standing.PRIMARY;
        return suitsLane && mayShare && now - keepOffLanesUntil >= 0 ? laneIfReady(now) : own;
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
        if (upstream instanceof Lane used && !written.contains(used)) {
            lostWrites |= written.removeIf(Lane::isClosed);
            written.add(used);
            used.writers++;
        }
    }

    /** Whether a lane that carried its writes has been lost, so that nothing can say how far they have been replicated. */
    boolean hasLostWrites() {
        return lostWrites || written.stream().anyMatch(Lane::isClosed);
    }

    /** The lanes that a WAIT must block. Other clients get new ones, and this one keeps to its own connection. */
    List<Lane> takeOverWrittenLanes() {
        session.pin();
        written.forEach(Lane::retire);
        return List.copyOf(written);
    }

    void forgetWrites(Lane used) {
        used.writers -= written.remove(used) ? 1 : 0;
    }

    void close() {
        List.copyOf(written).forEach(this::forgetWrites);
    }
}
