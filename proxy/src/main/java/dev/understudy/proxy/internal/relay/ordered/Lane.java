package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.Origin;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A connection that carries the stateless commands of all the clients with one {@link Identity}, in one order. */
final class Lane extends Upstream {
    /** After so long without a byte, something holds it up, and newcomers go round it. */
    private static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    /** How long one client that does not read may hold up the others before it is cut off. */
    private static final int GRACE_MILLIS = 1000;

    private static final long UNUSED_NANOS = TimeUnit.SECONDS.toNanos(15);

    private boolean ready;
    private boolean refused;
    private boolean retired;
    private long lastChosen = System.nanoTime();
    private long pauses;

    /** How many clients may yet send a WAIT for writes that it carried. */
    int writers;

    Lane(OrderedRelay relay, Channel channel, CallQueue queue) {
        super(relay, channel, queue);
    }

    /** Logs in. No client's command is sent until that has succeeded, or it might run as the default user. */
    void logIn(Identity identity) {
        for (byte[][] command : identity.handshake()) {
            send(command, PendingCommand.then(reply -> {
                if (isError(reply)) {
                    giveUp(reply);
                }
            }));
        }
        // Without AUTH nothing else shows whether the default user is let in. NOPERM is only said to those who are.
        send(Commands.PING, PendingCommand.then(reply -> {
            ready = !isError(reply) || startsWith(reply, "-NOPERM");
            if (!ready) {
                giveUp(reply);
            }
        }));
    }

    private void giveUp(byte[] error) {
        refused = !startsWith(error, "-LOADING") && !startsWith(error, "-BUSY");
        close();
    }

    /** Whether the primary turned the login down, for a reason that will not soon pass. */
    boolean wasRefused() {
        return refused;
    }

    boolean wasReady() {
        return ready;
    }

    /** Whether a command may be sent on it now. */
    boolean choose(long now) {
        lastChosen = now;
        return ready
                && queue.standing() == Origin.Standing.PRIMARY
                && !isPaused()
                && (isIdle() || silentNanos(now) < STALL_NANOS);
    }

    /** Closes it once it is of no use, and until then keeps the primary from timing it out. */
    void tick(long now) {
        Origin.Standing standing = queue.standing();
        retired |= standing == Origin.Standing.FORMER || standing == Origin.Standing.LIKELY_PRIMARY;
        if (writers == 0 && (retired || now - lastChosen > UNUSED_NANOS) && !servesClients()) {
            retire();
            close();
        } else if (isIdle() && silentNanos(now) > relay.keepAliveNanos) {
            send(Commands.PING, PendingCommand.then(pong -> {}));
        }
    }

    /** Takes it out of service. */
    void retire() {
        retired = true;
    }

    @Override
    boolean isInService() {
        return !retired && super.isInService();
    }

    @Override
    void dispatch(byte[] frame, @Nullable Reason cut) {
        if (frame[0] == '>') {
            return;
        }
        if (isIdle()) {
            close();
        } else {
            complete(frame, cut);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        super.channelRead(context, message);
        ClientOutput client = recipient();
        if (client != null && !isPaused() && client.isBehind() && relay.backlog.isFull()) {
            setPaused(true);
            long pause = ++pauses;
            client.whenDrained(() -> setPaused(false));
            Loops.after(relay.loop, GRACE_MILLIS, () -> {
                if (isPaused() && pauses == pause && servesOthersThan(client)) {
                    client.abort();
                }
            });
        }
    }

    @Override
    void onClosed() {}
}
