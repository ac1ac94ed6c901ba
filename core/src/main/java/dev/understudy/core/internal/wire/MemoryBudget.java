package dev.understudy.core.internal.wire;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The one allowance for all that the proxy holds of its traffic. What is kept in order to compare it is taken only if it
 * fits. What is on its way to a client or to the primary is taken in any case, and so leaves less for comparing.
 */
public final class MemoryBudget {
    /** So much of a connection's current command or reply is always kept, to tell what it is. */
    public static final int FREE_BYTES = 1024;

    private final long capacity;
    private final AtomicLong used = new AtomicLong();

    public MemoryBudget(long capacity) {
        this.capacity = capacity;
    }

    public long capacity() {
        return capacity;
    }

    /** The largest command or reply that is worth keeping. */
    public int maxEntryBytes() {
        return (int) Math.min(capacity / 2, Integer.MAX_VALUE - 8);
    }

    /** The check and the taking are two steps, so another thread can come between them with one read's worth. */
    public boolean tryTake(long bytes) {
        boolean fits = used.get() + bytes <= capacity;
        if (fits) {
            take(bytes);
        }
        return fits;
    }

    public void take(long bytes) {
        used.addAndGet(bytes);
    }

    /** Any thread may give back. */
    public void release(long bytes) {
        used.addAndGet(-bytes);
    }

    public long used() {
        return used.get();
    }
}
