package dev.understudy.core.internal.wire;

import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects what one channel is to send, and writes it once the event loop has read all that was ready. So the commands
 * of many clients, or the replies to a pipeline, cost one system call.
 */
public final class Outbox {
    private static final int INITIAL_BYTES = 512;
    private static final int FRAMING_BYTES = 16;
    private static final int SPILL_BYTES = 64 * 1024;

    private final Channel channel;
    private final @Nullable IntConsumer onGone;
    private final Runnable flushTask = this::flush;
    private @Nullable ByteBuf pending;
    private boolean flushScheduled;

    public Outbox(Channel channel) {
        this(channel, null);
    }

    /** @param onGone is told how many bytes have left, or been given up, each time that some have */
    public Outbox(Channel channel, @Nullable IntConsumer onGone) {
        this.channel = channel;
        this.onGone = onGone;
    }

    /** Writes all of it or, if memory runs out, none of it and fails the channel. */
    public void writeCommand(byte[][] command) {
        long size = FRAMING_BYTES;
        for (byte[] argument : command) {
            size += FRAMING_BYTES + argument.length;
        }
        try {
            RespEncoder.writeCommand(command, buffer((int) Math.min(size, Integer.MAX_VALUE)));
        } catch (OutOfMemoryError | IndexOutOfBoundsException e) {
            channel.pipeline().fireExceptionCaught(e);
        }
    }

    public void write(ByteBuf source, int from, int length) {
        buffer(length).writeBytes(source, from, length);
    }

    public void write(byte[] bytes) {
        buffer(bytes.length).writeBytes(bytes);
    }

    /** About how much has been written and has not left. */
    public long unsentBytes() {
        return (pending == null ? 0 : pending.readableBytes())
                + (channel.isActive() ? channel.bytesBeforeWritable() : 0);
    }

    /** Runs the action once all that was written has left, or failed to. */
    public void whenSent(Runnable action) {
        spill();
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> action.run());
    }

    /** Once one buffer is full, the next is made full size, which spares copying it each time that it would double. */
    private ByteBuf buffer(int room) {
        boolean full = pending != null && room > SPILL_BYTES - pending.readableBytes();
        if (full) {
            spill();
        }
        if (!flushScheduled) {
            flushScheduled = true;
            channel.eventLoop().execute(flushTask);
        }
        if (pending == null) {
            pending = channel.alloc().ioBuffer(Math.max(room, full ? SPILL_BYTES : INITIAL_BYTES));
        }
        return pending.ensureWritable(room);
    }

    private void flush() {
        flushScheduled = false;
        spill();
        channel.flush();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // With the void promise, a failure goes to the channel's handler.
    private void spill() {
        ByteBuf bytes = pending;
        pending = null;
        if (bytes != null && onGone != null) {
            int length = bytes.readableBytes();
            channel.write(bytes).addListener(gone -> onGone.accept(length));
        } else if (bytes != null && channel.isActive()) {
            channel.write(bytes, channel.voidPromise());
        } else if (bytes != null) {
            bytes.release();
        }
    }
}
