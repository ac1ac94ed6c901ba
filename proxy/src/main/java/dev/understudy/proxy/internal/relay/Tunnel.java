package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.resp.Protocol;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A client whose replies can no longer be matched with its commands, such as a monitor. Its bytes are passed on as
 * they come, and nothing it does is compared. If it writes, there is no telling when, until it has gone.
 */
final class Tunnel {
    private final Relay relay;
    private final OwnConnection own;
    private @Nullable LockRequest writing;

    Tunnel(Relay relay, OwnConnection own, boolean inTransaction) {
        this.relay = relay;
        this.own = own;
        own.becomeTunnel();
        if (inTransaction) {
            startWriting();
        }
    }

    /** Besides streams, these are the things that make Redis send an EXEC reply of another length than it declares. */
    static boolean isNeededFor(Exchange exchange, boolean inTransaction, ClientState session) {
        return switch (exchange.role()) {
            case STREAMING -> true;
            case SUBSCRIPTION, REPLY_MODE, AUTH, HELLO -> inTransaction;
            case MULTI ->
                session.identity().protocol() == Protocol.RESP3
                        && !session.subscriptions().isEmpty();
            default -> false;
        };
    }

    void send(Exchange exchange) {
        if (exchange.type().writes()) {
            startWriting();
        }
        relay.findings.received(1);
        exchange.count(Objects.requireNonNullElse(exchange.type().unmirrored(), Reason.CONNECTION_STATE));
        own.sendUntracked(exchange.command());
    }

    void close() {
        if (writing != null) {
            relay.locks.release(writing);
            relay.journal.append(JournalEntry.Gap.EVERYTHING);
        }
    }

    private void startWriting() {
        if (writing == null) {
            writing = new LockRequest(List.of(), CommandType.Reach.KEYSPACE, true);
            relay.locks.admitLoose(writing);
        }
    }
}
