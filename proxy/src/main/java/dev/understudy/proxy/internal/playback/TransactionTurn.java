package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.resp.Protocol;
import java.util.List;

/** A client's MULTI, what it queued, and its EXEC or DISCARD. */
final class TransactionTurn extends Turn {
    private final List<Exchange> exchanges;

    TransactionTurn(ReferenceConnection connection, int database, Protocol protocol, List<Exchange> exchanges) {
        super(connection, database, protocol);
        this.exchanges = exchanges;
    }

    @Override
    int send(long now) {
        for (Exchange exchange : exchanges) {
            connection.feed.sent(exchange, now);
            connection.write(exchange.command());
            if (exchange.role() == SessionRole.SELECT) {
                connection.forgetDatabase();
            }
        }
        return exchanges.size();
    }

    @Override
    void end(List<byte[]> replies, boolean whole) {
        for (int i = 0; i < exchanges.size(); i++) {
            exchanges.get(i).answered(replies.get(i), whole);
            exchanges.get(i).ranIn(database, protocol);
        }
        connection.journal(new JournalEntry.Transaction(exchanges), whole);
    }

    @Override
    void drop() {
        exchanges.forEach(exchange -> exchange.count(Reason.PRIMARY_DOWN));
    }
}
