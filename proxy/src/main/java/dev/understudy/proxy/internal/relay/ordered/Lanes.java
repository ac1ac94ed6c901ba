package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.CallQueue;
import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The lanes, one for each identity in use. Nobody waits for one: until it is ready, clients use their own connections. */
final class Lanes {
    /** A refused login is entered in the primary's ACL log, so it is not tried often. */
    private static final int RETRY_REFUSED_MILLIS = 5000;

    private static final int RETRY_UNREACHABLE_MILLIS = 100;

    private final OrderedRelay relay;
    private final Map<Identity, Lane> lanes = new HashMap<>();
    private final Set<Lane> open = new HashSet<>();
    private final Set<Identity> notToOpen = new HashSet<>();

    Lanes(OrderedRelay relay) {
        this.relay = relay;
    }

    /** The identity's lane. If it has none, one is opened for next time. */
    @Nullable
    Lane find(Identity identity) {
        Lane lane = lanes.get(identity);
        if (lane != null && lane.isInService()) {
            return lane;
        }
        if (notToOpen.add(identity)) {
            relay.base.dial(
                    null,
                    (channel, queue) -> open(identity, channel, queue),
                    failure -> allowAfter(RETRY_UNREACHABLE_MILLIS, identity));
        }
        return null;
    }

    void tick(long now) {
        List.copyOf(open).forEach(lane -> lane.tick(now));
    }

    private void open(Identity identity, Channel channel, CallQueue queue) {
        Lane lane = new Lane(relay, channel, queue);
        open.add(lane);
        lanes.put(identity, lane);
        notToOpen.remove(identity);
        channel.closeFuture().addListener(closed -> {
            open.remove(lane);
            lanes.remove(identity, lane);
            if (!lane.wasReady() && notToOpen.add(identity)) {
                allowAfter(lane.wasRefused() ? RETRY_REFUSED_MILLIS : RETRY_UNREACHABLE_MILLIS, identity);
            }
        });
        lane.open();
        lane.logIn(identity);
    }

    private void allowAfter(int millis, Identity identity) {
        Loops.after(relay.loop, millis, () -> notToOpen.remove(identity));
    }
}
