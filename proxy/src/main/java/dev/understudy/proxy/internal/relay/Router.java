package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Script;
import org.jspecify.annotations.Nullable;

/** Chooses between a lane and the client's own connection. */
final class Router {
    /** A larger command would hold up the others for as long as it takes to send. */
    private static final int MAX_BYTES_ON_LANE = 1 << 20;

    private final Lanes lanes;
    private final Session session;
    private final OwnConnection own;
    private @Nullable Identity laneIdentity;
    private @Nullable Lane lane;
    private Upstream lastWriter;

    Router(Lanes lanes, Session session, OwnConnection own) {
        this.lanes = lanes;
        this.session = session;
        this.own = own;
        this.lastWriter = own;
    }

    /** A script that never ends would keep SCRIPT KILL from getting through a lane, so it first has to prove itself. */
    static boolean suitsLane(Exchange exchange) {
        Script script = exchange.script();
        return exchange.isStateless()
                && exchange.requestWeight() <= MAX_BYTES_ON_LANE
                && (script == null || script.hasFinished());
    }

    /** For a command that suits a lane. */
    Upstream shared(long now) {
        if (!session.mayShare()) {
            return own;
        }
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
