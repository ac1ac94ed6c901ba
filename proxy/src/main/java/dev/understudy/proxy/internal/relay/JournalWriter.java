package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes one client's answered commands in the journal, holding back those of a transaction until it ends. */
final class JournalWriter {
    private final Journal journal;
    private @Nullable List<Exchange> transaction;
    private long transactionWeight;

    JournalWriter(Journal journal) {
        this.journal = journal;
    }

    void record(Exchange exchange) {
        SessionRole role = exchange.role();
        if (role == SessionRole.RESET || role == SessionRole.QUIT) {
            abandonTransaction();
        } else if (transaction == null && role == SessionRole.MULTI && !exchange.failed()) {
            transaction = new ArrayList<>();
            transactionWeight = 0;
        }
        if (transaction != null) {
            addToTransaction(transaction, exchange);
        } else if (exchange.type().unmirrored() != null) {
            omitUnmirrored(exchange, exchange.type().unmirrored());
        } else if (!exchange.replyIsWhole() || exchange.weight() > journal.maxEntryBytes()) {
            journal.omit(exchange, Reason.TOO_LARGE);
        } else {
            journal.append(exchange);
        }
    }

    /** The command was sent and never answered, so it may or may not have run. */
    void recordLoss(Exchange exchange, Reason reason) {
        abandonTransaction();
        Reason unmirrored = exchange.type().unmirrored();
        journal.omit(exchange, unmirrored == null ? reason : unmirrored);
        if (exchange.role() == SessionRole.EXEC) {
            journal.append(JournalEntry.Gap.EVERYTHING);
        }
    }

    void abandonTransaction() {
        if (transaction != null) {
            transaction.forEach(exchange -> exchange.count(Reason.ABANDONED));
            transaction = null;
        }
    }

    private void omitUnmirrored(Exchange exchange, Reason reason) {
        if (exchange.failed() && exchange.keys().isEmpty()) {
            exchange.count(reason);
        } else {
            journal.omit(exchange, reason);
        }
    }

    private void addToTransaction(List<Exchange> exchanges, Exchange exchange) {
        exchanges.add(exchange);
        transactionWeight += exchange.replyIsWhole() ? exchange.weight() : journal.maxEntryBytes();
        boolean tooLarge = transactionWeight > journal.maxEntryBytes();
        if (tooLarge) {
            exchanges.forEach(held -> held.count(Reason.TOO_LARGE));
            exchanges.clear();
        }
        if (exchange.role() == SessionRole.EXEC || (exchange.role() == SessionRole.DISCARD && !exchange.failed())) {
            transaction = null;
            journal.append(tooLarge ? JournalEntry.Gap.EVERYTHING : new JournalEntry.Transaction(exchanges));
        }
    }
}
