package dev.understudy.proxy.internal.shadow.pubsub;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.core.internal.wire.Subscriptions;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.resp.Protocol;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection to the shadow that subscribes. It has one command in flight at a time, and queues the others. */
final class SubscriberConnection extends FrameReader {
    /** @param then is given the confirmations or the reply, or null if the connection ended first */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Request(byte[][] command, Consumer<@Nullable List<byte[]>> then) {}

    final Protocol protocol;

    private final Consumer<byte[]> onMessage;
    private final Subscriptions subscriptions = new Subscriptions();
    private final Deque<Request> requests = new ArrayDeque<>();
    private @Nullable Channel channel;
    private long lastProgress = System.nanoTime();
    private boolean closed;

    SubscriberConnection(EventLoop loop, Endpoint shadow, Protocol protocol, Consumer<byte[]> onMessage) {
        this.protocol = protocol;

        this.onMessage = onMessage;
        shadow.identity(protocol).handshake().forEach(this::require);
        var dialing = Dialer.of(shadow).dial(loop);
        dialing.addListener(dialed -> loop.execute(() -> open(dialed.isSuccess() ? dialing.getNow() : null)));
    }

    boolean isClosed() {
        return closed;
    }

    boolean isOverdue(long now, Duration timeout) {
        return !requests.isEmpty() && now - lastProgress > timeout.toNanos();
    }

    void call(byte[][] command, Consumer<@Nullable List<byte[]>> then) {
        if (closed) {
            then.accept(null);
            return;
        }
        requests.add(new Request(command, then));
        if (requests.size() == 1) {
            sendOldest();
        }
    }

    /** Sends a command without which the connection is of no use. */
    void require(byte[][] command) {
        call(command, frames -> {
            if (frames != null && isError(frames.get(0))) {
                close();
            }
        });
    }

    void close() {
        closed = true;
        if (channel != null) {
            Loops.close(channel);
        }
        while (!requests.isEmpty()) {
            requests.remove().then().accept(null);
        }
    }

    private void open(@Nullable Channel dialed) {
        channel = dialed;
        if (dialed == null || closed || !dialed.isActive()) {
            close();
        } else {
            dialed.pipeline().addLast(this);
            sendOldest();
        }
    }

    private void sendOldest() {
        lastProgress = System.nanoTime();
        Request oldest = requests.peek();
        if (channel != null && oldest != null) {
            if (Traits.of(oldest.command()).session() == SessionRole.SUBSCRIPTION) {
                subscriptions.expect(oldest.command());
            }
            new Outbox(channel).writeCommand(oldest.command());
        }
    }

    @Override
    protected int onStart(byte type) {
        return SubscriberEvent.MAX_MESSAGE_BYTES;
    }

    @Override
    protected void onFrame(byte[] sent, boolean whole) {
        byte[] frame = plain(sent, whole);
        lastProgress = System.nanoTime();
        if (!subscriptions.isPush(frame, protocol)) {
            answer(List.of(frame));
        } else if (whole && Subscriptions.isPublished(frame)) {
            onMessage.accept(frame);
        } else if (whole && subscriptions.completesCommand(frame)) {
            answer(subscriptions.confirmations());
        }
    }

    private void answer(List<byte[]> frames) {
        subscriptions.expectNothing();
        Request answered = requests.poll();
        if (answered == null) {
            close();
        } else {
            sendOldest();
            answered.then().accept(frames);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        close();
    }
}
