package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Glob;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Who is subscribed to what, and the delivery of messages to them. */
public final class PubSub {
    /** The three namespaces of subscription. */
    public enum Kind {
        CHANNEL(""),
        PATTERN("p"),
        SHARD("s");

        private final String prefix;

        Kind(String prefix) {
            this.prefix = prefix;
        }

        /** The first element of a push: {@code message} becomes {@code pmessage} for a pattern. */
        public Reply word(String word) {
            return Reply.bulk(prefix + word);
        }
    }

    private final Relation<Bytes, Client> channels = new Relation<>();
    private final Relation<Bytes, Client> patterns = new Relation<>();
    private final Relation<Bytes, Client> shardChannels = new Relation<>();

    private final BiConsumer<Client, Reply> delivery;

    PubSub(BiConsumer<Client, Reply> delivery) {
        this.delivery = delivery;
    }

    public void subscribe(Client client, Kind kind, byte[] name) {
        relation(kind).add(new Bytes(name), client);
        client.subscriber = true;
    }

    public void unsubscribe(Client client, Kind kind, byte[] name) {
        relation(kind).remove(new Bytes(name), client);
        client.subscriber = Stream.of(Kind.values()).anyMatch(any -> count(client, any) > 0);
    }

    public int count(Client client, Kind kind) {
        return relation(kind).leftsOf(client).size();
    }

    public List<byte[]> subscriptions(Client client, Kind kind) {
        return relation(kind).leftsOf(client).stream().map(Bytes::array).toList();
    }

    /** The channels or patterns that have a subscriber. */
    public Set<Bytes> active(Kind kind) {
        return relation(kind).lefts();
    }

    public int subscribers(Kind kind, byte[] name) {
        return relation(kind).rightsOf(new Bytes(name)).size();
    }

    /** Sends a message on a channel or a shard channel, and returns how many times it was delivered. */
    public int publish(Kind kind, byte[] channel, byte[] message) {
        Reply name = Reply.bulk(channel);
        Reply payload = Reply.bulk(message);
        int delivered = deliver(relation(kind).rightsOf(new Bytes(channel)), kind.word("message"), name, payload);
        if (kind == Kind.CHANNEL) {
            for (Bytes pattern : patterns.lefts()) {
                if (Glob.matches(pattern.array(), channel)) {
                    Reply word = Kind.PATTERN.word("message");
                    delivered += deliver(patterns.rightsOf(pattern), word, Reply.bulk(pattern.array()), name, payload);
                }
            }
        }
        return delivered;
    }

    void forget(Client client) {
        for (Kind kind : Kind.values()) {
            relation(kind).removeRight(client);
        }
        client.subscriber = false;
    }

    private int deliver(Set<Client> subscribers, Reply... elements) {
        Reply push = new Reply.Push(List.of(elements));
        subscribers.forEach(subscriber -> delivery.accept(subscriber, push));
        return subscribers.size();
    }

    private Relation<Bytes, Client> relation(Kind kind) {
        return switch (kind) {
            case CHANNEL -> channels;
            case PATTERN -> patterns;
            case SHARD -> shardChannels;
        };
    }
}
