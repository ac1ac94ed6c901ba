package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Three clients publish at once to two channels. Two subscribers listen all the time, and a third subscribes and
 * unsubscribes meanwhile. A subscriber has had all of a round's messages once its PING is answered.
 */
final class Subscribers {
    private static final int ROUNDS = 40;
    private static final int LONG_BURST = 24;
    private static final int CONTEXT = 6;

    /** One of the three sorts of subscription: its commands for the channels one and two, and for publishing. */
    private record Sort(String subscribe, String unsubscribe, String publish) {}

    private static final List<Sort> SORTS = List.of(
            new Sort("SUBSCRIBE one two", "UNSUBSCRIBE one two", "PUBLISH %s %s"),
            new Sort("PSUBSCRIBE on* tw*", "PUNSUBSCRIBE on* tw*", "PUBLISH %s %s"),
            new Sort("SSUBSCRIBE one two", "SUNSUBSCRIBE one two", "SPUBLISH %s %s"));

    private final Trial trial;
    private final Sort sort;
    private final List<RespConnection> publishers;
    private final List<RespConnection> listeners;
    private final RespConnection visitor;
    private int published;

    private Subscribers(Trial trial, Sort sort) throws IOException {
        this.trial = trial;
        this.sort = sort;
        this.publishers = List.of(trial.connect(), trial.connect(), trial.connect());
        this.listeners = List.of(trial.connect(), trial.connect());
        this.visitor = trial.connect();
    }

    static List<GeneratedCase> cases() {
        return SORTS.stream()
                .map(sort -> GeneratedCase.inEachProtocol(
                        "concurrency/pubsub",
                        "messages keep their order, and come only between " + name(sort.subscribe()) + " and "
                                + name(sort.unsubscribe()),
                        Set.copyOf(Stream.of(sort.subscribe(), sort.unsubscribe(), sort.publish())
                                .map(line -> name(line).toLowerCase(Locale.ROOT))
                                .toList()),
                        trial -> new Subscribers(trial, sort).run().ifPresent(found -> found.report(trial))))
                .toList();
    }

    private Optional<Violation> run() throws IOException {
        Optional<Violation> found = Optional.empty();
        for (int i = 0; i < listeners.size() && found.isEmpty(); i++) {
            Operation subscribe = Operation.of(sort.subscribe());
            subscribe.send(listeners.get(i));
            found = Violation.refusal(Stream.of(subscribe.read("subscriber", listeners.get(i))));
            if (found.isEmpty()) {
                listeners.get(i).read();
            }
        }
        for (int round = 0; round < ROUNDS && found.isEmpty(); round++) {
            found = play(round < ROUNDS / 2 ? 2 : LONG_BURST, round % 2 == 0);
        }
        return found;
    }

    /** The visitor ends one round subscribed and the next unsubscribed. */
    private Optional<Violation> play(int length, boolean visitorStays) throws IOException {
        List<List<Operation>> bursts = new ArrayList<>();
        for (RespConnection publisher : publishers) {
            bursts.add(IntStream.range(0, length)
                    .mapToObj(i -> Operation.of(sort.publish().formatted(i % 3 == 2 ? "two" : "one", "m" + ++published)))
                    .toList());
            bursts.get(bursts.size() - 1).forEach(operation -> operation.send(publisher));
        }
        for (int i = 0; i < (length == LONG_BURST ? 7 : 1); i++) {
            Operation.of((i % 2 == 0) == visitorStays ? sort.subscribe() : sort.unsubscribe())
                    .send(visitor);
        }
        List<RespConnection> senders = new ArrayList<>(publishers);
        senders.add(visitor);
        Collections.shuffle(senders, trial.random());
        for (RespConnection sender : senders) {
            sender.flush();
        }
        List<List<Event>> sent = new ArrayList<>();
        for (int i = 0; i < publishers.size(); i++) {
            sent.add(Race.read(Character.toString('A' + i), publishers.get(i), bursts.get(i)));
        }
        Optional<Violation> refusal = Violation.refusal(sent.stream().flatMap(List::stream));
        if (refusal.isPresent()) {
            return refusal;
        }
        List<Reply> first = receive(listeners.get(0), length * publishers.size());
        List<Reply> second = receive(listeners.get(1), length * publishers.size());
        List<Reply> visited = receive(visitor, 0);
        return inOrder(sent, first)
                .or(() -> inOrder(sent, second))
                .or(() -> alike(first, second))
                .or(() -> onlyWhileSubscribed(visited, !visitorStays))
                .or(() -> counted(sent, visited));
    }

    /** All that came before the answer to PING. A server that sends messages later than that gets time for them. */
    private List<Reply> receive(RespConnection subscriber, int due) throws IOException {
        List<Reply> frames = new ArrayList<>();
        Reply frame = subscriber.call("PING");
        // A server that never stops sending must not hold the case for ever.
        while (frames.size() < 100 * LONG_BURST && !isPong(frame)) {
            frames.add(frame);
            frame = subscriber.read();
        }
        while (frames.size() < due) {
            Reply late = subscriber.poll(trial.timeout());
            if (late == null) {
                break;
            }
            frames.add(late);
        }
        return frames;
    }

    /** Each publisher's messages come once each, in the order in which it sent them. */
    private Optional<Violation> inOrder(List<List<Event>> sent, List<Reply> frames) {
        List<String> received = frames.stream().map(Subscribers::messageOf).toList();
        for (List<Event> events : sent) {
            List<String> expected = events.stream().map(Subscribers::messageOf).toList();
            List<String> actual = received.stream().filter(expected::contains).toList();
            if (!actual.equals(expected)) {
                return Optional.of(new Violation(
                        sort.subscribe(),
                        "a subscriber did not get one publisher's messages once each and in order",
                        events.stream().map(Event::line).toList(),
                        String.join(", ", expected),
                        String.join(", ", actual)));
            }
        }
        return Optional.empty();
    }

    /** Publishing is atomic, so all subscribers see one order. */
    private Optional<Violation> alike(List<Reply> first, List<Reply> second) {
        int same = 0;
        while (same < Math.min(first.size(), second.size()) && first.get(same).equals(second.get(same))) {
            same++;
        }
        return first.equals(second)
                ? Optional.empty()
                : Optional.of(new Violation(
                        sort.subscribe(),
                        "two subscribers got the same messages in different orders",
                        lines(first, same),
                        same < first.size() ? Transcripts.inline(first.get(same)) : "(nothing)",
                        same < second.size() ? Transcripts.inline(second.get(same)) : "(nothing)"));
    }

    /** Goes by the count in each confirmation. */
    private Optional<Violation> onlyWhileSubscribed(List<Reply> frames, boolean subscribedAtFirst) {
        boolean subscribed = subscribedAtFirst;
        for (int i = 0; i < frames.size(); i++) {
            Reply frame = frames.get(i);
            if (Fields.get(frame, 2) instanceof Reply.Int count) {
                subscribed = count.value() > 0;
            } else if (!subscribed || frame instanceof Reply.Err) {
                return Optional.of(new Violation(
                        sort.unsubscribe(),
                        frame instanceof Reply.Err
                                ? "the server refused it"
                                : "a message came to a client that had been told it has no subscription",
                        lines(frames, i),
                        "a confirmation, or nothing",
                        Transcripts.inline(frame)));
            }
        }
        return Optional.empty();
    }

    /** A publisher is told how many got its message. */
    private Optional<Violation> counted(List<List<Event>> sent, List<Reply> visited) {
        List<String> received = visited.stream().map(Subscribers::messageOf).toList();
        for (Event event : sent.stream().flatMap(List::stream).toList()) {
            Reply receivers = Reply.integer((long) listeners.size() + Collections.frequency(received, messageOf(event)));
            if (!event.reply().equals(receivers)) {
                return Optional.of(new Violation(
                        event.operation().text(),
                        "its count is not the number of subscribers that got the message: two that stayed, and maybe this",
                        lines(visited, visited.size()),
                        Transcripts.inline(receivers),
                        Transcripts.inline(event.reply())));
            }
        }
        return Optional.empty();
    }

    private static List<String> lines(List<Reply> frames, int end) {
        return frames.subList(Math.max(0, end - CONTEXT), end).stream()
                .map(frame -> "the subscriber got " + Transcripts.inline(frame))
                .toList();
    }

    /** A subscriber in RESP2 is answered with an array. */
    private static boolean isPong(Reply frame) {
        return Fields.text(frame instanceof Reply.Aggregate ? Fields.get(frame, 0) : frame)
                .equalsIgnoreCase("pong");
    }

    /** The channel and the text, such as "one m7". */
    private static String messageOf(Event publish) {
        return publish.operation().text().split(" ", 2)[1];
    }

    private static String messageOf(Reply frame) {
        int size = Fields.elements(frame).size();
        return size < 3 ? "" : Fields.text(Fields.get(frame, size - 2)) + " " + Fields.text(Fields.get(frame, size - 1));
    }

    private static String name(String line) {
        return line.split(" ", 2)[0];
    }
}
