package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A connection to the primary, with the calls that it has yet to answer. */
abstract class Upstream extends FrameReader {

    final Relay relay;
    private final Channel channel;
    private final Outbox outbox;
    private final Deque<PendingCommand> calls = new ArrayDeque<>(4);
    private @Nullable ClientOutput recipient;
    private long lastProgress = System.nanoTime();
    private boolean closed;

    Upstream(Relay relay, Channel channel) {
        this.relay = relay;
        this.channel = channel;
        this.outbox = new Outbox(channel);
    }

    /** Starts reading. */
    final void open() {
        channel.pipeline().addLast(this);
        relay.upstreams.add(this);
    }

    final void send(byte[][] command, PendingCommand call) {
        if (closed) {
            call.onLoss();
            relay.locks.runFollowers();
            return;
        }
        if (calls.isEmpty()) {
            lastProgress = System.nanoTime();
        }
        calls.add(call);
        outbox.writeCommand(command);
        if (call.lock != null && isPaused()) {
            relay.locks.loosen(call.lock);
        }
    }

    /** Sends a command whose reply, if it has one, is not looked for. */
    final void sendUntracked(byte[][] command) {
        outbox.writeCommand(command);
    }

    final boolean servesOthersThan(ClientOutput client) {
        return calls.stream().anyMatch(call -> call.recipient() != client);
    }

    /** For how long nothing has come, or with nothing in flight, for how long it has been unused. */
    final long silentNanos(long now) {
        return now - lastProgress;
    }

    final boolean isIdle() {
        return calls.isEmpty();
    }

    /** Whether commands may be sent on it. */
    boolean isInService() {
        return !closed;
    }

    final boolean isWritable() {
        return channel.isWritable();
    }

    final boolean isPaused() {
        return !channel.config().isAutoRead();
    }

    /** While it is paused the primary keeps the replies, as it does for any client that does not read. */
    final void setPaused(boolean paused) {
        if (paused != isPaused()) {
            channel.config().setAutoRead(!paused);
            if (paused) {
                loosenAll();
            }
        }
    }

    final void loosenAll() {
        for (PendingCommand call : calls) {
            if (call.lock != null) {
                relay.locks.loosen(call.lock);
            }
        }
    }

    /** Tells the primary that no more is coming. It closes the connection when it has seen to what came before. */
    final void endInput() {
        outbox.whenSent(() -> Loops.shutdownOutput(channel));
    }

    final void close() {
        Loops.close(channel);
    }

    /** Who is passed the frame that begins with this type. */
    @Nullable
    ClientOutput recipientOf(byte type) {
        PendingCommand call = calls.peek();
        return call == null || type == '>' ? null : call.recipient();
    }

    /** Hands a reply to the oldest call. */
    final void complete(byte[] frame, boolean whole) {
        calls.remove().onReply(frame, whole);
        relay.locks.runFollowers();
    }

    /** The client that was last passed bytes of this connection. */
    final @Nullable ClientOutput recipient() {
        return recipient;
    }

    abstract void onClosed();

    @Override
    protected int onStart(byte type) {
        recipient = recipientOf(type);
        return relay.journal.maxEntryBytes();
    }

    @Override
    protected final void onBytes(ByteBuf in, int from, int length) {
        if (recipient != null) {
            recipient.forward(in, from, length);
        }
    }

    @Override
    protected final void onFrame(byte[] frame, boolean whole) {
        if (recipient != null) {
            recipient.endFrame();
        }
        dispatch(frame, whole);
    }

    /** Decides whether a frame answers the oldest call. */
    abstract void dispatch(byte[] frame, boolean whole);

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        lastProgress = System.nanoTime();
        super.channelRead(context, message);
    }

    @Override
    public final void channelInactive(ChannelHandlerContext context) {
        closed = true;
        relay.upstreams.remove(this);
        onClosed();
        while (!calls.isEmpty()) {
            calls.remove().onLoss();
            relay.locks.runFollowers();
        }
    }
}
