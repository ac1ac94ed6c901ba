package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.check.Trial;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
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
        trial.dependsOn(Timing.RACES);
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
                    .mapToObj(i ->
                            Operation.of(sort.publish().formatted(i % 3 == 2 ? "two" : "one", "m" + ++published)))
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
            sent.add(Race.read(trial, Character.toString('A' + i), publishers.get(i), bursts.get(i)));
        }
        Optional<Violation> refusal = Violation.refusal(sent.stream().flatMap(List::stream));
        if (refusal.isPresent()) {
            return refusal;
        }
        List<Reply> first = receive(listeners.get(0), length * publishers.size());
        List<Reply> second = receive(listeners.get(1), length * publishers.size());
        List<Reply> visited = receive(visitor, 0);
        return new Broadcast(sort.subscribe(), sent, first, second, visited, !visitorStays).judge();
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

    /** A subscriber in RESP2 is answered with an array. */
    private static boolean isPong(Reply frame) {
        return Fields.text(frame instanceof Reply.Aggregate ? Fields.get(frame, 0) : frame)
                .equalsIgnoreCase("pong");
    }

    private static String name(String line) {
        return line.split(" ", 2)[0];
    }
}
