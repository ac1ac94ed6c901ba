package dev.understudy.proxy.internal.session;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Subscriptions;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.Origin;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Journals what one client hears as a subscriber, which comes apart from the replies to its commands. */
public final class SubscriberLog {
    private final ObserverContext observers;
    private final Subscriptions subscriptions;
    private @Nullable CallQueue queue;

    SubscriberLog(ObserverContext observers, Subscriptions subscriptions) {
        this.observers = observers;
        this.subscriptions = subscriptions;
    }

    /**
     * Takes note of a push, if it is a published message.
     *
     * @param cut why these are only the push's first bytes, or null if they are all
     */
    public void pushed(byte[] frame, @Nullable Reason cut, long now) {
        if (queue != null && Subscriptions.isPublished(frame)) {
            observers.findings().received(1);
            JournalEntry message = new SubscriberEvent.Message(
                    this, frame, observers.findings().tally(SubscriberEvent.MESSAGE));
            Reason omitted = cut == null && frame.length > SubscriberEvent.MAX_MESSAGE_BYTES ? Reason.TOO_LARGE : cut;
            write(queue, omitted == null ? message : message.omit(omitted), now);
        }
    }

    /** The client's subscriptions have ended, or can no longer be followed. */
    public void leave(long now) {
        if (queue != null) {
            write(queue, new SubscriberEvent.Departure(this), now);
            queue = null;
        }
    }

    JournalEntry confirmed(Exchange exchange) {
        queue = Objects.requireNonNullElseGet(queue, () -> new CallQueue(Origin.FIXED));
        return new SubscriberEvent.Change(this, exchange, subscriptions.confirmations());
    }

    private void write(CallQueue own, @Nullable JournalEntry entry, long now) {
        observers.answered(observers.sequencer().sent(own, KeyAccess.NONE, false, now), entry, now);
    }
}
