package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.wire.FrameReader;
import dev.understudy.proxy.internal.wire.Loops;
import dev.understudy.proxy.internal.wire.Outbox;
import dev.understudy.resp.internal.RespConnection;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A connection to the primary, with the calls that it has yet to answer. */
abstract class Upstream extends FrameReader {
    static final byte[][] PING = RespConnection.command("PING");

    final Relay relay;
    private final Channel channel;
    private final Outbox outbox;
    private final Deque<Call> calls = new ArrayDeque<>(4);
    private @Nullable ClientOutput audience;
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

    final void send(byte[][] command, Call call) {
        if (closed) {
            call.onLoss();
            relay.gate.runFollowers();
            return;
        }
        if (calls.isEmpty()) {
            lastProgress = System.nanoTime();
        }
        calls.add(call);
        outbox.writeCommand(command);
        if (call.claim != null && isPaused()) {
            relay.gate.loosen(call.claim);
        }
    }

    /** Sends a command whose reply, if it has one, is not looked for. */
    final void sendUntracked(byte[][] command) {
        outbox.writeCommand(command);
    }

    final boolean servesOthersThan(ClientOutput client) {
        return calls.stream().anyMatch(call -> call.audience() != client);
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
        for (Call call : calls) {
            if (call.claim != null) {
                relay.gate.loosen(call.claim);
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
    ClientOutput audienceOf(byte type) {
        Call call = calls.peek();
        return call == null || type == '>' ? null : call.audience();
    }

    /** Hands a reply to the oldest call. */
    final void complete(byte[] frame, boolean whole) {
        calls.remove().onReply(frame, whole);
        relay.gate.runFollowers();
    }

    /** The client that was last passed bytes of this connection. */
    final @Nullable ClientOutput audience() {
        return audience;
    }

    abstract void onClosed();

    @Override
    protected int onStart(byte type) {
        audience = audienceOf(type);
        return relay.journal.maxEntryBytes();
    }

    @Override
    protected final void onBytes(ByteBuf in, int from, int length) {
        if (audience != null) {
            audience.forward(in, from, length);
        }
    }

    @Override
    protected final void onFrame(byte[] frame, boolean whole) {
        if (audience != null) {
            audience.endFrame();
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
            relay.gate.runFollowers();
        }
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        close();
    }
}
