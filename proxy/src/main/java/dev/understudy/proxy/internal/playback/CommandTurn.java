package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.shadow.replay.Replayer;
import dev.understudy.resp.Protocol;
import java.util.List;

/** One of a client's commands, outside a transaction. */
final class CommandTurn extends Turn {
    private final Exchange exchange;
    private final boolean unwatches;

    /** @param unwatches whether it is a WATCH that must leave nothing behind, since its connection is shared */
    CommandTurn(ReferenceConnection connection, int database, Protocol protocol, Exchange exchange, boolean unwatches) {
        super(connection, database, protocol);
        this.exchange = exchange;
        this.unwatches = unwatches;
    }

    @Override
    int send(long now) {
        connection.feed.sent(exchange, now);
        if (exchange.mayBlock()) {
            // In a transaction it takes what is there, and never waits.
            connection.write(Commands.MULTI);
            connection.write(exchange.command());
            connection.write(Commands.EXEC);
            return 3;
        }
        connection.write(exchange.command());
        if (exchange.role() == SessionRole.SELECT) {
            connection.forgetDatabase();
        } else if (unwatches) {
            connection.write(Commands.UNWATCH);
            return 2;
        }
        return 1;
    }

    @Override
    void end(List<byte[]> replies, boolean whole) {
        exchange.answered(exchange.mayBlock() && whole ? Replayer.unwrap(replies) : replies.get(0), whole);
        exchange.ranIn(database, protocol);
        connection.journal(exchange, whole);
    }

    @Override
    void drop() {
        exchange.count(Reason.PRIMARY_DOWN);
    }
}
