package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Fingerprint;
import java.util.BitSet;
import java.util.concurrent.TimeUnit;

/**
 * Keys that were lately seen with a large value, roughly. Their commands stay off the lanes, where a long reply keeps
 * others waiting and has to be read whether or not its client reads.
 */
final class LargeKeys {
    static final int LARGE_BYTES = 64 * 1024;

    private static final int SLOTS = 1 << 14;
    private static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final BitSet large = new BitSet();
    private long forgetAt;

    /** Says whether the answered command or its reply was large. */
    boolean note(Exchange exchange) {
        if (exchange.replyIsWhole() && exchange.weight() <= LARGE_BYTES) {
            return false;
        }
        if (exchange.keys().size() == 1) {
            forgetAt = large.isEmpty() ? exchange.sentAt() + MEMORY_NANOS : forgetAt;
            large.set(slotOf(exchange));
        }
        return true;
    }

    boolean areReadBy(Exchange exchange, long now) {
        if (!large.isEmpty() && now - forgetAt > 0) {
            large.clear();
        }
        return !large.isEmpty()
                && exchange.keys().size() == 1
                && !exchange.type().writes()
                && large.get(slotOf(exchange));
    }

    private static int slotOf(Exchange exchange) {
        return (int) Fingerprint.of(exchange.keys().get(0)) & (SLOTS - 1);
    }
}
