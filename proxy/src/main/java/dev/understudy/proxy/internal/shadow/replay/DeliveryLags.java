package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.Reply;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * How far apart in time the servers ran the commands that may have delivered a stream's entries. An entry's idle time
 * is off by that much for as long as it is pending, but a stall says nothing of entries that were delivered after it.
 */
final class DeliveryLags {
    private record Lag(long endedAt, long millis) {}

    /** Oldest first, each less than the one before: a greater lag covers all that came earlier. */
    private final Deque<Lag> lags = new ArrayDeque<>();

    private long lastSentAt;

    /** Times are those of {@link ExpiryWindow#millis}. */
    void note(Exchange exchange, long sentAt, long now) {
        if (!exchange.type().writes() || (exchange.traits().family() != Family.STREAM && exchange.script() == null)) {
            return;
        }
        boolean mayHaveWaited = exchange.role() == SessionRole.BLOCKING && !exchange.isStateless();
        if (!mayHaveWaited) {
            lastSentAt = sentAt;
            add(now, now - sentAt);
        } else if (!FrameReader.elements(exchange.reply()).isEmpty() || FrameReader.startsWith(exchange.reply(), "%")) {
            // The primary delivered when the write that woke it came.
            add(now, now - Math.max(sentAt, lastSentAt));
        }
    }

    /** The worst lag since the oldest delivery that a reply of the primary's tells of. */
    long behind(Exchange exchange, Reply reply, long sentAt) {
        long since = 0;
        if (exchange.traits().reply() == Rule.PENDING_ENTRIES) {
            since = sentAt
                    - Fields.elements(reply).stream()
                            .mapToLong(row -> Fields.integer(Fields.get(row, 2), 0))
                            .max()
                            .orElse(0);
        }
        for (Lag lag : lags) {
            // Servers round their clocks.
            if (lag.endedAt() + 2 >= since) {
                return lag.millis();
            }
        }
        return 0;
    }

    private void add(long now, long millis) {
        while (!lags.isEmpty() && lags.getLast().millis() <= millis) {
            lags.removeLast();
        }
        lags.addLast(new Lag(now, millis));
    }
}
