package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.proxy.internal.journal.BudgetedReader;
import dev.understudy.proxy.internal.order.CallQueue;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A connection to the primary, with the calls that it has yet to answer. */
abstract class Upstream extends BudgetedReader {

    final OrderedRelay relay;
    final CallQueue queue;
    private final Channel channel;
    private final Outbox outbox;
    private final Deque<PendingCommand> calls = new ArrayDeque<>(4);
    private @Nullable ClientOutput recipient;
    private long lastProgress = System.nanoTime();
    private boolean closed;

    Upstream(OrderedRelay relay, Channel channel, CallQueue queue) {
        super(relay.observers.budget());
        this.queue = queue;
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
            return;
        }
        if (calls.isEmpty()) {
            lastProgress = System.nanoTime();
        }
        calls.add(call);
        outbox.writeCommand(command);
        if (call.lock != null && isPaused()) {
            relay.locks.release(call.lock);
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

    final boolean isClosed() {
        return closed;
    }

    /** Whether a client's command is in flight on it. */
    final boolean servesClients() {
        return calls.stream().anyMatch(call -> call.lock != null);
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
            queue.setDelayed(paused);
            if (paused) {
                releaseLocks();
                giveWayIfShort();
            }
        }
    }

    final void releaseLocks() {
        for (PendingCommand call : calls) {
            if (call.lock != null) {
                relay.locks.release(call.lock);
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

    /** Who is passed the frame that begins with this type. A push that nobody asked for goes with the reply after it. */
    @Nullable
    ClientOutput recipientOf(byte type) {
        PendingCommand call = calls.peek();
        return call == null ? null : call.recipient();
    }

    /** Hands a reply to the oldest call. */
    final void complete(byte[] frame, @Nullable Reason cut) {
        calls.remove().onReply(frame, cut);
    }

    /** The client that was last passed bytes of this connection. */
    final @Nullable ClientOutput recipient() {
        return recipient;
    }

    abstract void onClosed();

    @Override
    protected int onStart(byte type) {
        recipient = recipientOf(type);
        return super.onStart(type);
    }

    @Override
    protected final void onBytes(ByteBuf in, int from, int length) {
        if (recipient != null) {
            recipient.forward(in, from, length);
        }
    }

    @Override
    protected final void onReply(byte[] frame, @Nullable Reason cut) {
        if (recipient != null) {
            recipient.endFrame();
        }
        dispatch(frame, cut);
    }

    /** Decides whether a frame answers the oldest call. */
    abstract void dispatch(byte[] frame, @Nullable Reason cut);

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        lastProgress = System.nanoTime();
        super.channelRead(context, message);
    }

    @Override
    public final void channelInactive(ChannelHandlerContext context) {
        closed = true;
        relay.upstreams.remove(this);
        releaseReply();
        onClosed();
        while (!calls.isEmpty()) {
            calls.remove().onLoss();
        }
    }
}
