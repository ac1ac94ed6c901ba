package dev.understudy.proxy.internal.shadow.pubsub;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.script.Trace;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a subscriber on the shadow for each of the primary's. For the shadow's thread. */
public final class SubscriberMirror {
    /** Each takes a connection to the shadow. Further subscribers are not mirrored. */
    private static final int MAX_MIRRORED = 256;

    private static final int SWEEP_MILLIS = 50;
    private static final int MAX_WAITING_BYTES = 8 << 20;

    private final EventLoop loop;
    private final Endpoint shadow;
    private final ShadowConnector connector;
    private final Findings findings;
    private final Duration timeout;
    private final MessageLedger.Room room = new MessageLedger.Room(MAX_WAITING_BYTES);
    private final Map<Object, MirroredSubscriber> all = new HashMap<>();
    private final Set<MirroredSubscriber> mirrored = new LinkedHashSet<>();
    private final Set<MirroredSubscriber> departed = new HashSet<>();
    private boolean strict = true;
    private boolean sweepDue;
    /** Until then the shadow may still count a subscriber that we have given up. */
    private long outOfStepUntil = System.nanoTime();

    private long notBefore = System.nanoTime();

    public SubscriberMirror(
            EventLoop loop, Endpoint shadow, ShadowConnector connector, Findings findings, Duration timeout) {
        this.loop = loop;
        this.shadow = shadow;
        this.connector = connector;
        this.findings = findings;
        this.timeout = timeout;
        Loops.every(loop, SWEEP_MILLIS, this::tick);
    }

    /** Another proxy or a cluster's other nodes have subscribers and publishers too, so no difference is a fault. */
    public void expectOthers() {
        strict = false;
    }

    /** A message is taken at once. */
    public void take(SubscriberEvent.Message message) {
        MirroredSubscriber subscriber = all.get(message.subscriber());
        if (subscriber == null || subscriber.connection() == null) {
            message.count(connector.connection() == null ? Reason.SHADOW_DOWN : Reason.OTHER_CLIENTS);
        } else {
            subscriber.ledger.fromPrimary(message.frame());
        }
    }

    /**
     * Makes a change on the shadow, once that has run all before it. Nothing later may be sent until {@code then} is run,
     * since the change goes by another connection.
     */
    public void change(SubscriberEvent event, Runnable then) {
        connector.inTurn(() -> loop.execute(() -> {
            if (event instanceof SubscriberEvent.Change change) {
                apply(change, then);
                return;
            }
            MirroredSubscriber leaver = all.remove(event.subscriber());
            if (leaver == null || !mirrored.contains(leaver)) {
                then.run();
            } else {
                leaver.unsubscribe(() -> {
                    departed.add(leaver);
                    then.run();
                });
            }
        }));
    }

    /** Takes a change at once, by giving up the subscriber's counterpart. It gets another with its next change. */
    public void changeWithoutShadow(SubscriberEvent event) {
        MirroredSubscriber subscriber =
                event instanceof SubscriberEvent.Change ? subscriberOf(event) : all.remove(event.subscriber());
        if (subscriber != null) {
            subscriber.detach();
            if (event instanceof SubscriberEvent.Change change) {
                subscriber.apply(change);
            }
        }
        event.count(Reason.QUEUE_FULL);
        outOfStepUntil = System.nanoTime() + timeout.toNanos();
    }

    /** Notes a command or a script's call that the shadow has run, if it may have published. */
    public void ran(Exchange exchange) {
        boolean publishes = exchange.has(Trait.COUNTS_SUBSCRIBERS) && !exchange.failed();
        if (mirrored.isEmpty() || !(publishes || exchange.script() != null)) {
            return;
        }
        // A script is given here only if its calls are unknown, and a trace cuts a long argument.
        boolean known = publishes && exchange.command()[2].length != Trace.MAX_ARGUMENT_BYTES;
        for (MirroredSubscriber subscriber : mirrored) {
            if (!known) {
                subscriber.ledger.expectUnknown();
            } else if (exchange.requestWeight() <= SubscriberEvent.MAX_MESSAGE_BYTES) {
                subscriber.messagesFor(exchange).forEach(subscriber.ledger::published);
            }
        }
    }

    /** Whether the shadow has just the subscribers that the primary counted for this PUBLISH or SPUBLISH. */
    public boolean areAsMany(Exchange publish, long counted) {
        return strict
                && System.nanoTime() - outOfStepUntil >= 0
                && counted
                        == mirrored.stream()
                                .mapToLong(subscriber ->
                                        subscriber.messagesFor(publish).size())
                                .sum();
    }

    /** The shadow is lost, and with it all that it was subscribed to. */
    public void detachAll() {
        List.copyOf(mirrored).forEach(MirroredSubscriber::detach);
        mirrored.clear();
        departed.clear();
    }

    /** Gives the shadow the subscribers that it has lost. As with a change, nothing may be sent until {@code then}. */
    public void restore(Runnable then) {
        List<SubscriberConnection> fresh = all.values().stream()
                .filter(subscriber -> subscriber.connection() == null)
                .flatMap(subscriber -> Stream.ofNullable(attach(subscriber, subscriber.protocol())))
                .toList();
        AtomicInteger left = new AtomicInteger(fresh.size() + 1);
        Runnable arrive = () -> {
            if (left.decrementAndGet() == 0) {
                then.run();
            }
        };
        fresh.forEach(connection -> connection.call(Commands.PING, pong -> arrive.run()));
        arrive.run();
    }

    private void apply(SubscriberEvent.Change change, Runnable then) {
        MirroredSubscriber subscriber = subscriberOf(change);
        Exchange exchange = change.exchange();
        SubscriberConnection connection = subscriber.connection();
        if (connection == null || connection.protocol != exchange.protocol()) {
            connection = attach(subscriber, exchange.protocol());
        }
        subscriber.apply(change);
        if (connection == null) {
            exchange.count(connector.connection() == null ? Reason.SHADOW_DOWN : Reason.OTHER_CLIENTS);
            then.run();
            return;
        }
        connection.call(exchange.command(), frames -> {
            try {
                if (frames == null) {
                    exchange.count(Reason.SHADOW_DOWN);
                } else if (!confirmsAlike(change, frames)) {
                    subscriber.detach();
                }
            } finally {
                then.run();
            }
        });
    }

    private MirroredSubscriber subscriberOf(SubscriberEvent event) {
        return all.computeIfAbsent(
                event.subscriber(), absent -> new MirroredSubscriber(new MessageLedger(findings, room)));
    }

    private @Nullable SubscriberConnection attach(MirroredSubscriber subscriber, Protocol protocol) {
        ShadowConnection main = connector.connection();
        boolean hasPlace = mirrored.contains(subscriber) || mirrored.size() < MAX_MIRRORED;
        if (main == null || !main.supports(0, protocol) || !hasPlace || System.nanoTime() - notBefore < 0) {
            subscriber.detach();
            return null;
        }
        SubscriberConnection connection =
                new SubscriberConnection(loop, shadow, protocol, subscriber.ledger::fromShadow);
        subscriber.attach(connection);
        mirrored.add(subscriber);
        return connection;
    }

    /** Counts the command. */
    private boolean confirmsAlike(SubscriberEvent.Change change, List<byte[]> frames) {
        Exchange exchange = change.exchange();
        Reply expected = asReply(exchange, change.confirmations());
        Reply actual = asReply(exchange, frames);
        if (!(ReplyComparison.exact(expected, actual) instanceof Outcome.Difference difference)) {
            exchange.type().tally().matched();
            return true;
        } else if (!strict && !(actual instanceof Reply.Err)) {
            exchange.count(Reason.OTHER_CLIENTS);
            return true;
        }
        findings.mismatched(new Mismatch(
                exchange.type().name(),
                exchange.command(),
                List.of(),
                exchange.database(),
                exchange.protocol(),
                List.of(),
                difference.kind().label(),
                difference.detail(),
                expected,
                actual,
                List.of(),
                List.of()));
        return false;
    }

    /** One array of the confirmations. Where the command names nothing, the order of the names is the server's own. */
    private static Reply asReply(Exchange exchange, List<byte[]> frames) {
        List<Reply> replies = frames.stream().map(FrameReader::decode).toList();
        if (replies.size() == 1) {
            return replies.get(0);
        } else if (exchange.command().length > 1) {
            return new Reply.Array(replies);
        }
        Iterator<Reply> names = replies.stream()
                .map(each -> Fields.elements(each).get(1))
                .sorted(Comparator.comparing(Fields::text))
                .iterator();
        return new Reply.Array(replies.stream()
                .map(Fields::elements)
                .<Reply>map(parts -> RespEncoder.as(
                        new Reply.Push(List.of(parts.get(0), names.next(), parts.get(2))), exchange.protocol()))
                .toList());
    }

    private void tick() {
        long now = System.nanoTime();
        for (MirroredSubscriber subscriber : List.copyOf(mirrored)) {
            SubscriberConnection connection = subscriber.connection();
            if (connection != null && connection.isOverdue(now, timeout)) {
                notBefore = now + 2 * timeout.toNanos(); // Each such wait holds up the whole journal.
            } else if (connection != null && !(departed.contains(subscriber) && subscriber.ledger.isEmpty())) {
                continue;
            }
            subscriber.detach();
            mirrored.remove(subscriber);
            departed.remove(subscriber);
        }
        if (!sweepDue && mirrored.stream().anyMatch(subscriber -> subscriber.ledger.needsSweep())) {
            sweepDue = true;
            connector.inTurn(() -> {
                sweepDue = false;
                List.copyOf(mirrored).forEach(subscriber -> subscriber.sweep(strict));
            });
        }
    }
}
