package dev.understudy.engine.internal.net;

import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The replies that a socket has yet to take. Small ones are packed into pooled buffers. A large string is kept by
 * reference and goes out a slice at a time as the socket drains, so a 512 MB value is never copied whole.
 */
final class Output implements RespEncoder.Sink {
    private static final int FIRST_BUFFER_SIZE = 1024;
    private static final int CHUNK_SIZE = 64 * 1024;
    private static final int SLICE_SIZE = 256 * 1024;

    private final Channel channel;
    private final Deque<ByteBuf> queue = new ArrayDeque<>(2);
    private @Nullable ByteBuf filling;
    private long queuedBytes;
    private long sharedBytes;

    Output(Channel channel) {
        this.channel = channel;
    }

    @Override
    public ByteBuf buffer() {
        ByteBuf buffer = filling;
        if (buffer == null || buffer.writerIndex() >= CHUNK_SIZE) {
            seal();
            buffer = channel.alloc().directBuffer(buffer == null ? FIRST_BUFFER_SIZE : CHUNK_SIZE);
            filling = buffer;
        }
        return buffer;
    }

    @Override
    public void string(byte[] bytes) {
        if (bytes.length < CHUNK_SIZE) {
            buffer().writeBytes(bytes);
        } else {
            seal();
            queue.add(Unpooled.wrappedBuffer(bytes));
            queuedBytes += bytes.length;
            sharedBytes += bytes.length;
        }
    }

    long size() {
        return queuedBytes + (filling == null ? 0 : filling.readableBytes());
    }

    /** The part of {@link #size} that takes memory of its own. */
    long copiedSize() {
        return size() - sharedBytes;
    }

    /** Writes as much as the socket will take now. */
    void drain() {
        seal();
        while (!queue.isEmpty() && channel.isWritable()) {
            ByteBuf next = queue.element();
            ByteBuf part = next.readableBytes() > SLICE_SIZE ? next.readRetainedSlice(SLICE_SIZE) : queue.remove();
            queuedBytes -= part.readableBytes();
            sharedBytes -= part.isDirect() ? 0 : part.readableBytes();
            var unused = channel.write(part, channel.voidPromise());
        }
        channel.flush();
    }

    void discard() {
        seal();
        queue.forEach(ByteBuf::release);
        queue.clear();
        queuedBytes = 0;
        sharedBytes = 0;
    }

    private void seal() {
        ByteBuf buffer = filling;
        if (buffer != null) {
            queue.add(buffer);
            queuedBytes += buffer.readableBytes();
            filling = null;
        }
    }
}
