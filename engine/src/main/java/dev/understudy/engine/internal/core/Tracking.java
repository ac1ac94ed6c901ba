package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Client-side caching: remembers who has read which key, and tells them once when it changes. */
public final class Tracking {
    private record Listener(Client client, Bytes prefix) {}

    private final Map<Long, Client> clients;
    private final Reply channel;
    private final Set<Client> tracking = new LinkedHashSet<>();
    private final Relation<Bytes, Client> readers = new Relation<>();
    private final Relation<Bytes, Client> prefixes = new Relation<>();
    private final Map<Listener, Set<Bytes>> broadcasts = new LinkedHashMap<>();

    Tracking(Map<Long, Client> clients, Config config) {
        // Redict made the name a letter longer, and kept its length.
        this.channel = Reply.bulk(config.has(Feature.RENAMED) ? "__redict__:invalidat" : "__redis__:invalidate");
        this.clients = clients;
    }

    public void start(Client client, Tracker tracker, List<byte[]> broadcastPrefixes) {
        client.tracker = tracker;
        tracking.add(client);
        broadcastPrefixes.forEach(prefix -> prefixes.add(new Bytes(prefix), client));
    }

    public void stop(Client client) {
        client.tracker = null;
        tracking.remove(client);
        readers.removeRight(client);
        prefixes.removeRight(client);
    }

    public List<byte[]> prefixesOf(Client client) {
        return prefixes.leftsOf(client).stream().sorted().map(Bytes::array).toList();
    }

    public int trackingClients() {
        return tracking.size();
    }

    public static boolean startsWith(byte[] key, byte[] prefix) {
        return key.length >= prefix.length && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
    }

    void read(Client client, Call call) {
        if (client.tracker == null || !client.tracker.remembersReads()) {
            return;
        }
        call.keys().forEach(key -> readers.add(new Bytes(key), client));
        long limit = call.config().number(Setting.TRACKING_TABLE_MAX_KEYS);
        while (limit > 0 && readers.lefts().size() > limit) {
            Bytes oldest = readers.lefts().iterator().next();
            readers.removeLeft(oldest).forEach(reader -> tell(reader, Reply.array(Reply.bulk(oldest.array())), client));
        }
    }

    /** The writer is the client whose command is running, if any is. */
    void modified(byte[] key, @Nullable Client writer) {
        if (tracking.isEmpty()) {
            return;
        }
        invalidate(new Bytes(key), writer);
        for (Bytes prefix : prefixes.lefts()) {
            if (startsWith(key, prefix.array())) {
                for (Client client : prefixes.rightsOf(prefix)) {
                    if (hears(client, writer)) {
                        broadcasts
                                .computeIfAbsent(new Listener(client, prefix), unused -> new TreeSet<>())
                                .add(new Bytes(key));
                    }
                }
            }
        }
    }

    void flushed(@Nullable Client writer) {
        for (Client client : tracking) {
            readers.removeRight(client);
            tell(client, Reply.Nil.RESP3, writer);
        }
    }

    /** Sends one message for each prefix, with all its keys that have changed since the last. */
    void broadcast() {
        if (!broadcasts.isEmpty()) {
            broadcasts.forEach((listener, keys) -> tell(
                    listener.client, Reply.bulks(keys.stream().map(Bytes::array).toList()), null));
            broadcasts.clear();
        }
    }

    private void invalidate(Bytes key, @Nullable Client writer) {
        for (Client reader : readers.removeLeft(key)) {
            if (hears(reader, writer)) {
                tell(reader, Reply.array(Reply.bulk(key.array())), writer);
            }
        }
    }

    private static boolean hears(Client client, @Nullable Client writer) {
        return client != writer || (client.tracker != null && !client.tracker.isNoLoop());
    }

    private void tell(Client client, Reply keys, @Nullable Client writer) {
        Tracker tracker = client.tracker;
        if (tracker == null) {
            return;
        }
        Client receiver = tracker.redirect() == 0 ? client : clients.get(tracker.redirect());
        if (receiver == null) {
            tracker.redirectBroken = true;
            if (client.protocol() == Protocol.RESP3) {
                push(client, writer, Reply.bulk("tracking-redir-broken"), Reply.integer(tracker.redirect()));
            }
        } else if (receiver.protocol() == Protocol.RESP3) {
            push(receiver, writer, Reply.bulk("invalidate"), keys);
        } else if (receiver != client && receiver.isSubscriber()) {
            push(receiver, writer, Reply.bulk("message"), channel, keys);
        }
    }

    private static void push(Client receiver, @Nullable Client writer, Reply... elements) {
        Reply push = new Reply.Push(List.of(elements));
        if (receiver == writer) {
            receiver.pushAfterReply(push);
        } else {
            receiver.push(push);
        }
    }
}
