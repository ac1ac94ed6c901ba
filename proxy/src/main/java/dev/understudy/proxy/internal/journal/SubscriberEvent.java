package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.CommandTally;
import java.util.List;

/** What happened to a client as a subscriber. A change is never dropped, so the journal's reader knows who hears what. */
public sealed interface SubscriberEvent extends JournalEntry {
    /** What messages are counted under, in place of a client's command. */
    String MESSAGE = "(message)";

    /** Longer messages are not compared, since the shadow sends each to all its subscribers at once. */
    int MAX_MESSAGE_BYTES = 64 * 1024;

    /** Stands for the client. */
    Object subscriber();

    @Override
    default boolean isEssential() {
        return !(this instanceof Message);
    }

    /** A command that subscribed or unsubscribed, with each of the primary's confirmations. */
    record Change(Object subscriber, Exchange exchange, List<byte[]> confirmations) implements SubscriberEvent {
        @Override
        public long weight() {
            return exchange.weight() + Exchange.weightOf(confirmations);
        }

        @Override
        public void count(Reason reason) {
            exchange.count(reason);
        }
    }

    /** A message that the primary delivered. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    record Message(Object subscriber, byte[] frame, CommandTally tally) implements SubscriberEvent {
        @Override
        public long weight() {
            return OVERHEAD_BYTES + (long) frame.length;
        }

        @Override
        public void count(Reason reason) {
            tally.unverified(reason);
        }
    }

    /** The client has no subscription any more, or none that we can follow. */
    record Departure(Object subscriber) implements SubscriberEvent {}
}
