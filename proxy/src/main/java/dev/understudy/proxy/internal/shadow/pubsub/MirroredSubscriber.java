package dev.understudy.proxy.internal.shadow.pubsub;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Subscriptions;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of the primary's subscribers, and its counterpart on the shadow if it has one. */
final class MirroredSubscriber {
    private static final List<String> WAYS = List.of("subscribe", "psubscribe", "ssubscribe");

    final MessageLedger ledger;

    /** As the primary has confirmed them. */
    private final Subscriptions held = new Subscriptions();

    private @Nullable SubscriberConnection connection;
    private Protocol protocol = Protocol.RESP2;
    private boolean sweeping;

    MirroredSubscriber(MessageLedger ledger) {
        this.ledger = ledger;
    }

    Protocol protocol() {
        return protocol;
    }

    /** Null if the shadow has no counterpart of it now. */
    @Nullable
    SubscriberConnection connection() {
        return connection == null || connection.isClosed() ? null : connection;
    }

    /** Gives it a new counterpart, with the subscriptions that it has. */
    void attach(SubscriberConnection fresh) {
        detach();
        connection = fresh;
        for (String way : WAYS) {
            if (!held.heldBy(way).isEmpty()) {
                fresh.require(Stream.concat(Stream.of(way), held.heldBy(way).stream())
                        .map(Ascii::bytes)
                        .toArray(byte[][]::new));
            }
        }
    }

    void detach() {
        if (connection != null) {
            connection.close();
            connection = null;
            ledger.abandon(Reason.SHADOW_DOWN);
        }
    }

    void apply(SubscriberEvent.Change change) {
        protocol = change.exchange().protocol();
        change.confirmations().forEach(held::completesCommand);
    }

    /** Its subscriptions end, and the messages that it was sent before are still accounted for. */
    void unsubscribe(Runnable then) {
        SubscriberConnection open = connection();
        List<String> ways =
                WAYS.stream().filter(way -> !held.heldBy(way).isEmpty()).toList();
        held.clear();
        if (open == null) {
            then.run();
            return;
        }
        ways.forEach(way -> open.require(RespConnection.command(way.replace("sub", "unsub"))));
        open.call(Commands.PING, pong -> then.run());
    }

    /** What its counterpart is to be sent for a PUBLISH or an SPUBLISH. */
    List<List<Reply>> messagesFor(Exchange publish) {
        byte[][] command = publish.command();
        if (connection() == null) {
            return List.of();
        }
        boolean sharded = publish.traits().keys() != null;
        Reply channel = new Reply.Bulk(command[1]);
        Reply text = new Reply.Bulk(command[2]);
        List<List<Reply>> messages = new ArrayList<>(0);
        if (held.heldBy(sharded ? "ssubscribe" : "subscribe").contains(Ascii.text(command[1]))) {
            messages.add(List.of(Reply.bulk(sharded ? "smessage" : "message"), channel, text));
        }
        for (String pattern : sharded ? Set.<String>of() : held.heldBy("psubscribe")) {
            if (Glob.matches(Ascii.bytes(pattern), command[1])) {
                messages.add(List.of(Reply.bulk("pmessage"), new Reply.Bulk(Ascii.bytes(pattern)), channel, text));
            }
        }
        return messages;
    }

    /** The shadow sends a subscriber its messages in order, so by the reply to a PING it has sent all earlier ones. */
    void sweep(boolean strict) {
        SubscriberConnection open = connection();
        if (open == null) {
            ledger.abandon(Reason.SHADOW_DOWN);
        } else if (ledger.isEmpty()) {
            ledger.sweep(strict);
        } else if (!sweeping) {
            sweeping = true;
            open.call(Commands.PING, pong -> {
                sweeping = false;
                if (pong != null) {
                    ledger.sweep(strict);
                }
            });
        }
    }
}
