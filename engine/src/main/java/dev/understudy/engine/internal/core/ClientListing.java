package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Feature;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.stream.Collectors;

/** The lines of CLIENT LIST and CLIENT INFO. Fields that measure buffers and traffic are there for parsers, as zero. */
public final class ClientListing {
    private ClientListing() {}

    public static Reply of(Call call, List<Client> clients) {
        return new Reply.Verbatim(
                "txt", clients.stream().map(client -> line(call, client)).collect(Collectors.joining()));
    }

    static String line(Call call, Client client) {
        PubSub pubSub = call.server().pubSub();
        Transaction transaction = client.transaction();
        Tracker tracker = client.tracker();
        Command last = client.lastCommand();
        return "id=" + client.id()
                + " addr=" + client.peer().address()
                + " laddr=" + client.peer().localAddress()
                + " fd=-1 name=" + client.name()
                + " age=" + Math.max(0, call.now() - client.connectedAt()) / 1000
                + " idle=" + Math.max(0, call.now() - client.lastActive()) / 1000
                + " flags=" + flags(call.server(), client)
                + " db=" + client.database().index()
                + " sub=" + pubSub.count(client, PubSub.Kind.CHANNEL)
                + " psub=" + pubSub.count(client, PubSub.Kind.PATTERN)
                + " ssub=" + pubSub.count(client, PubSub.Kind.SHARD)
                + " multi=" + (transaction == null ? -1 : transaction.queue().size())
                + (call.has(Feature.CLIENT_LIST_WATCHES)
                        ? " watch=" + call.server().watches().count(client)
                        : "") + " qbuf=0 qbuf-free=0 argv-mem=0 multi-mem=0 rbs=0 rbp=0 obl=0 oll=0"
                + " omem=" + client.peer().unsentBytes()
                + " tot-mem=" + client.peer().unsentBytes()
                + " events=r cmd=" + (last == null ? "NULL" : last.name())
                + " user=" + client.user().name() + " redir=" + (tracker == null ? -1 : tracker.redirect())
                + " resp=" + client.protocol().version()
                + (call.has(Feature.CLIENT_SETINFO)
                        ? " lib-name=" + client.libraryName() + " lib-ver=" + client.libraryVersion()
                        : "")
                + (call.has(Feature.CLIENT_LIST_TOTALS) ? " tot-net-in=0 tot-net-out=0 tot-cmds=0" : "")
                + "\n";
    }

    private static String flags(Server server, Client client) {
        Tracker tracker = client.tracker();
        String flags = (server.monitors().contains(client) ? "O" : "")
                + (client.isSubscriber() ? "P" : "")
                + (client.transaction() != null ? "x" : "")
                + (client.isBlocked() || server.pause().isHolding(client) ? "b" : "")
                + (tracker != null ? "t" : "")
                + (tracker != null && tracker.isRedirectBroken() ? "R" : "")
                + (tracker != null && tracker.mode() == Tracker.Mode.BCAST ? "B" : "")
                + (client.isClosing() ? "c" : "")
                + (client.isTouching() ? "" : "T");
        return flags.isEmpty() ? "N" : flags;
    }
}
