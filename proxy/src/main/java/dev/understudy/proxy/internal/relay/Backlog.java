package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.MemoryBudget;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;

/**
 * The bytes that we have read and the other side has yet to take. They count against the memory budget. The more
 * connections are waiting, the less each may hold, so thousands that do not read take only about half of the budget.
 */
public final class Backlog {
    private static final int LEAST_SHARE = 2 * 1024;
    private static final int MOST_SHARE = 1024 * 1024;
    private static final int MOST_READ = 64 * 1024;

    /** The n-th to wait may hold 1/n of this part of the budget. The sum grows as the logarithm of their number. */
    private static final int PARTS = 8;

    private final MemoryBudget budget;
    private int waiting;
    private long bytes;

    Backlog(MemoryBudget budget) {
        this.budget = budget;
    }

    /** Notes that what waits for one connection has gone from one amount to another. */
    public void update(long before, long after) {
        waiting += Long.signum(after) - Long.signum(before);
        bytes += after - before;
        budget.take(after - before);
    }

    /** How much may wait for one connection before we stop reading for it. */
    public int share() {
        return (int) Math.max(LEAST_SHARE, Math.min(MOST_SHARE, budget.capacity() / PARTS / (waiting + 1)));
    }

    /** Whether waiting bytes alone fill the budget. */
    public boolean isFull() {
        return bytes >= budget.capacity();
    }

    /** Makes a channel read no more at a time than its share. */
    RecvByteBufAllocator readSize() {
        return new DefaultMaxMessagesRecvByteBufAllocator(16) {
            @Override
            @SuppressWarnings("deprecation") // Netty's own interface returns this type.
            public Handle newHandle() {
                return new MaxMessageHandle() {
                    @Override
                    public int guess() {
                        return Math.min(Integer.highestOneBit(share()), MOST_READ);
                    }
                };
            }
        };
    }
}
