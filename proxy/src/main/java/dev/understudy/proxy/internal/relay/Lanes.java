package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The lanes, one for each identity in use. Nobody waits for one: until it is ready, clients use their own connections. */
final class Lanes {
    /** A refused login is entered in the primary's ACL log, so it is not tried often. */
    private static final int RETRY_REFUSED_MILLIS = 5000;

    private static final int RETRY_UNREACHABLE_MILLIS = 100;

    private final Relay relay;
    private final Map<Identity, Lane> lanes = new HashMap<>();
    private final Set<Identity> notToOpen = new HashSet<>();

    Lanes(Relay relay) {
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
            relay.dial(channel -> open(identity, channel), failure -> allowAfter(RETRY_UNREACHABLE_MILLIS, identity));
        }
        return null;
    }

    private void open(Identity identity, Channel channel) {
        Lane lane = new Lane(relay, channel);
        lanes.put(identity, lane);
        notToOpen.remove(identity);
        channel.closeFuture().addListener(closed -> {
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
