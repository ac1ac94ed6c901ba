package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.concurrent.TimeUnit;

/** A connection that carries the stateless commands of all the clients with one {@link Identity}, in one order. */
final class Lane extends Upstream {
    /** After so long without a byte, something holds it up, and newcomers go round it. */
    private static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    /** How long one client that does not read may hold up the others before it is cut off. */
    private static final int GRACE_MILLIS = 1000;

    private boolean ready;
    private boolean refused;
    private boolean retired;
    private long lastChosen = System.nanoTime();
    private long pauses;

    Lane(Relay relay, Channel channel) {
        super(relay, channel);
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
        return ready && !isPaused() && (isIdle() || silentNanos(now) < STALL_NANOS);
    }

    boolean isUnusedFor(long nanos, long now) {
        return isIdle() && now - lastChosen > nanos;
    }

    /** Takes it out of service. It is closed once it has been unused for a while. */
    void retire() {
        retired = true;
    }

    @Override
    boolean isInService() {
        return !retired && super.isInService();
    }

    @Override
    void dispatch(byte[] frame, boolean whole) {
        if (frame[0] == '>') {
            return;
        }
        if (isIdle()) {
            close();
        } else {
            complete(frame, whole);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        ClientOutput client = recipient();
        if (client != null && !isPaused() && relay.backlog.isOverwhelmedBy(client)) {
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
