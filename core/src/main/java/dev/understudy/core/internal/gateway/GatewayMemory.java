package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.core.internal.wire.Outbox;
import io.netty.channel.ChannelConfig;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.WriteBufferWaterMark;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What all the clients of one gateway hold. It counts against a memory budget, and may fill a quarter of it. Beyond that
 * each client gets by on small reads, and those that cannot, such as one in the middle of a large SET, take turns. For
 * the gateway's thread.
 */
final class GatewayMemory {
    private static final int PARTS = 4;

    /** What a client may hold without waiting for its turn. */
    static final int SMALL = 64 * 1024;

    static final int LEAST_READ = 2 * 1024;

    private static final int LARGEST_READ = 64 * 1024;

    /** The socket's own buffer keeps the line busy, so we need hold nothing beside it. */
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(4 * 1024, 8 * 1024);

    private final Executor loop;
    private final Set<Share> waiting = new LinkedHashSet<>();
    private @Nullable Share overdrawn;
    private MemoryBudget budget = new MemoryBudget(Runtime.getRuntime().maxMemory() / PARTS);
    private long held;
    private int holders;

    /** One read at a time, so that what it brought is counted before the next. */
    private final RecvByteBufAllocator reads = new DefaultMaxMessagesRecvByteBufAllocator(1) {
        @Override
        @SuppressWarnings("deprecation") // Netty has yet to give this method a return type that is not.
        public Handle newHandle() {
            return new MaxMessageHandle() {
                private int last;

                @Override
                public void lastBytesRead(int bytes) {
                    super.lastBytesRead(bytes);
                    last = bytes > 0 ? bytes : last;
                }

                @Override
                public int guess() {
                    return Math.max(LEAST_READ, Math.min(4 * last, largestRead()));
                }
            };
        }
    };

    GatewayMemory(Executor loop) {
        this.loop = loop;
    }

    /** For each channel of the gateway, before it reads. */
    void configure(ChannelConfig config) {
        config.setRecvByteBufAllocator(reads).setWriteBufferWaterMark(WATER_MARK);
    }

    void moveTo(MemoryBudget shared) {
        budget.release(held);
        shared.take(held);
        budget = shared;
    }

    long limit() {
        return budget.capacity() / PARTS;
    }

    boolean isSpent() {
        return held > limit();
    }

    /** Any read may be the one that a client does not take, so the more clients hold memory, the smaller it must be. */
    private int largestRead() {
        return (int) Math.min(LARGEST_READ, isSpent() ? limit() / 4 / holders : LARGEST_READ);
    }

    /** What waits to leave. Below the water mark it is not counted, since no event would tell us that it had left. */
    static long unsent(Outbox outbox) {
        long bytes = outbox.unsentBytes();
        return bytes > WATER_MARK.high() ? bytes : 0;
    }

    /** What one client holds. */
    final class Share {
        private final Runnable resume;
        private long bytes;

        /** @param resume is run when it is worth asking {@link #mayGrow} again */
        Share(Runnable resume) {
            this.resume = resume;
        }

        void set(long now) {
            held += now - bytes;
            budget.take(now - bytes);
            holders += Long.signum(now) - Long.signum(bytes);
            bytes = now;
            if (now <= SMALL) {
                waiting.remove(this);
                overdrawn = equals(overdrawn) ? null : overdrawn;
            }
            if (!waiting.isEmpty() && (overdrawn == null || !isSpent())) {
                waiting.forEach(share -> loop.execute(share.resume));
                waiting.clear();
            }
        }

        long bytes() {
            return bytes;
        }

        /** Whether a client that can do nothing without more memory may have it now. */
        boolean mayGrow() {
            if (bytes <= SMALL || !isSpent() || equals(overdrawn)) {
                return true;
            } else if (overdrawn == null) {
                overdrawn = this;
                return true;
            }
            waiting.add(this);
            return false;
        }

        boolean keepsOthersWaiting() {
            return equals(overdrawn) && !waiting.isEmpty();
        }
    }
}
