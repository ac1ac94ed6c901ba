package dev.understudy.proxy.internal.session;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes journal entries of one client's commands as they end, holding back those of a transaction until it does. */
public final class EntryBuilder {
    private final MemoryBudget budget;
    private final ClientState state;
    private final SubscriberLog subscriber;
    private @Nullable List<Exchange> transaction;
    private long transactionWeight;

    /** Whether a command that may have changed the database went unanswered. */
    private boolean lostDatabase;

    /** Why the open transaction is not being kept, if it is not. */
    private @Nullable Reason transactionCut;

    public EntryBuilder(ObserverContext observers, ClientState state) {
        this.budget = observers.budget();
        this.state = state;
        this.subscriber = new SubscriberLog(observers, state.subscriptions());
    }

    public SubscriberLog subscriber() {
        return subscriber;
    }

    /**
     * Brings the client's state up to date with an answered command, and gives what the journal is to show now.
     *
     * @param cut why the command or its reply was not kept whole, or null if both were
     */
    public @Nullable JournalEntry answered(Exchange exchange, @Nullable Reason cut, long now) {
        // In RESP2 a subscriber may do little else, and what it may is answered in another form.
        boolean restricted = state.isListening();
        state.observe(exchange);
        SessionRole role = exchange.role();
        if (role == SessionRole.SUBSCRIPTION && !exchange.failed() && cut == null) {
            return subscriber.confirmed(exchange);
        } else if (state.subscriptions().isEmpty() && role == SessionRole.RESET) {
            subscriber.leave(now);
        }
        return restricted ? exchange.omit(Reason.CONNECTION_STATE) : entryFor(exchange, cut);
    }

    private @Nullable JournalEntry entryFor(Exchange exchange, @Nullable Reason cut) {
        SessionRole role = exchange.role();
        if (role == SessionRole.RESET || role == SessionRole.QUIT) {
            abandonTransaction(Reason.ABANDONED);
        } else if (transaction == null && role == SessionRole.MULTI && !exchange.failed()) {
            transaction = new ArrayList<>();
        }
        Reason unmirrored = exchange.type().unmirrored();
        if (transaction != null) {
            return addToTransaction(transaction, exchange, cut);
        } else if (unmirrored != null) {
            JournalEntry.Gap gap = exchange.omit(unmirrored);
            return exchange.failed() && exchange.keys().isEmpty() ? null : gap;
        } else if (cut != null || exchange.weight() > budget.maxEntryBytes()) {
            return exchange.omit(requireNonNullElse(cut, Reason.TOO_LARGE));
        }
        return exchange;
    }

    /** For a command that was sent and never answered, and so may or may not have run. */
    public @Nullable JournalEntry lost(Exchange exchange, Reason reason) {
        abandonTransaction(Reason.ABANDONED);
        exchange.ranIn(state.identity().database(), state.identity().protocol());
        lostDatabase |= exchange.role() == SessionRole.SELECT || exchange.role() == SessionRole.RESET;
        JournalEntry.Gap gap = exchange.omit(requireNonNullElse(exchange.type().unmirrored(), reason));
        return exchange.role() == SessionRole.EXEC || (gap != null && lostDatabase) ? JournalEntry.Gap.EVERYTHING : gap;
    }

    public void abandonTransaction(Reason reason) {
        if (transaction != null) {
            transaction.forEach(exchange -> exchange.count(reason));
            endTransaction();
        }
    }

    private @Nullable JournalEntry addToTransaction(List<Exchange> exchanges, Exchange exchange, @Nullable Reason cut) {
        exchanges.add(exchange);
        if (transactionCut == null) {
            transactionCut = cut != null ? cut : takeMemoryFor(exchange);
        }
        Reason reason = transactionCut;
        if (reason != null) {
            exchanges.forEach(held -> held.count(reason));
            exchanges.clear();
            releaseMemory();
        }
        if (exchange.role() != SessionRole.EXEC && (exchange.role() != SessionRole.DISCARD || exchange.failed())) {
            return null;
        }
        endTransaction();
        return reason == null ? new JournalEntry.Transaction(exchanges) : JournalEntry.Gap.EVERYTHING;
    }

    /** Gives the reason why there is none, if there is none. */
    private @Nullable Reason takeMemoryFor(Exchange exchange) {
        if (transactionWeight + exchange.weight() > budget.maxEntryBytes()) {
            return Reason.TOO_LARGE;
        } else if (!budget.tryTake(exchange.weight())) {
            return Reason.QUEUE_FULL;
        }
        transactionWeight += exchange.weight();
        return null;
    }

    private void releaseMemory() {
        budget.release(transactionWeight);
        transactionWeight = 0;
    }

    private void endTransaction() {
        releaseMemory();
        transaction = null;
        transactionCut = null;
    }
}
