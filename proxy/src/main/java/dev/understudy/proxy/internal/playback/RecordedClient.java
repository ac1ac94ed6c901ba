package dev.understudy.proxy.internal.playback;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one recorded connection's commands have left in it. */
final class RecordedClient {
    int database;
    Protocol protocol = Protocol.RESP2;

    /** Its open transaction, from MULTI on. */
    @Nullable
    List<Exchange> transaction;

    long transactionWeight;

    /** A blocking command that has yet to be played. */
    @Nullable
    Exchange blocked;

    /** A call of a script whose text is unknown, to which the server may have said NOSCRIPT. */
    @Nullable
    Exchange unknownCall;

    /** Its own connection while it watches keys. */
    @Nullable
    ReferenceConnection watching;

    @Nullable
    ListeningConnection listening;
}
