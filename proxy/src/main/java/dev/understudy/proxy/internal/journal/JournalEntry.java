package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.compare.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of the journal. */
public sealed interface JournalEntry
        permits Exchange, JournalEntry.Transaction, JournalEntry.Gap, JournalEntry.Callback, SubscriberEvent {
    int OVERHEAD_BYTES = 64;

    /** About how much of the heap it holds. */
    default long weight() {
        return OVERHEAD_BYTES;
    }

    /** Counts each client command in it as neither matched nor mismatched. */
    default void count(Reason reason) {}

    /** Whether it is kept even if the memory budget is spent or the shadow is down. */
    default boolean isEssential() {
        return false;
    }

    /** What the shadow misses if it is not sent this, or null if that is nothing. */
    default @Nullable Gap gap() {
        return null;
    }

    /** Counts it as not compared, and gives what the journal must show in its place. */
    default @Nullable Gap omit(Reason reason) {
        count(reason);
        return gap();
    }

    /** MULTI, what was sent after it, and the EXEC or DISCARD that ended it. It took effect at its end. */
    record Transaction(List<Exchange> exchanges) implements JournalEntry {
        public Exchange end() {
            return exchanges.get(exchanges.size() - 1);
        }

        @Override
        public long weight() {
            return exchanges.stream().mapToLong(Exchange::weight).sum();
        }

        @Override
        public void count(Reason reason) {
            exchanges.forEach(exchange -> exchange.count(reason));
        }

        @Override
        public Gap gap() {
            return Gap.EVERYTHING;
        }
    }

    /** These keys may have been written in a way that the journal does not show. With no keys, any may have been. */
    record Gap(int database, List<byte[]> keys) implements JournalEntry {
        public static final Gap EVERYTHING = new Gap(0, List.of());

        @Override
        public long weight() {
            return Exchange.weightOf(keys);
        }

        @Override
        public Gap gap() {
            return this;
        }
    }

    /** An action for the journal's reader to take when it gets here.  */
    record Callback(Runnable action, long weight) implements JournalEntry {
        public Callback(Runnable action) {
            this(action, OVERHEAD_BYTES);
        }

        @Override
        public boolean isEssential() {
            return true;
        }
    }
}
