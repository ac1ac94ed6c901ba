package dev.understudy.spec.internal.generated.wire;

import static dev.understudy.spec.internal.generated.wire.WireCases.numbered;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.wire.Conversation.Client;
import dev.understudy.spec.internal.generated.wire.Conversation.Script;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Messages and invalidations that are large, many, and mixed with replies on one connection. */
public final class PushCases {
    /** A way to subscribe to the channel {@code ch}, and the command that publishes for it. */
    private record Subscription(String subscribe, String publish) {}

    private static final List<Subscription> SUBSCRIPTIONS = List.of(
            new Subscription("SUBSCRIBE ch", "PUBLISH ch "),
            new Subscription("PSUBSCRIBE c*", "PUBLISH ch "),
            new Subscription("SSUBSCRIBE ch", "SPUBLISH ch "));

    /** Around the sizes that buffers tend to have. Together they stay far below Redis's limit of 8 MB for a subscriber. */
    private static final List<Integer> SIZES = List.of(1, 1000, 4090, 8190, 16_380, 3, 32_770, 65_530, 200_000, 5);

    private static final List<String> OWN_WRITES = List.of(
            "INCR k",
            "DEL k",
            "RENAME k other",
            "EXPIRE k 0",
            "FLUSHDB",
            "FLUSHALL ASYNC",
            "EVAL \"return {1, redis.call('DEL', KEYS[1]), 2}\" 1 k");

    private PushCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        for (Subscription way : SUBSCRIPTIONS) {
            String command = firstWord(way.subscribe());
            String[] commands = {command, firstWord(way.publish())};
            cases.add(of(
                    command + " gets a long run of messages though it reads late", talk -> many(talk, way), commands));
            cases.add(
                    of(command + " gets large messages whole among large replies", talk -> mixed(talk, way), commands));
        }
        cases.add(
                of("a pipeline may subscribe, unsubscribe and go on", PushCases::inAndOut, "subscribe", "unsubscribe"));
        cases.add(of("invalidations come whole among replies", PushCases::invalidations, "client"));
        cases.add(GeneratedCase.once(
                "wire/pushes",
                "a client's own invalidation comes outside the reply that causes it",
                Set.of("client"),
                Conversation.of(PushCases::ownInvalidations)));
        return cases;
    }

    private static GeneratedCase of(String name, Script script, String... commands) {
        return GeneratedCase.inEachProtocol("wire/pushes", name, Set.of(commands), Conversation.of(script));
    }

    private static String firstWord(String line) {
        return line.split(" ", 2)[0].toLowerCase(Locale.ROOT);
    }

    private static List<Request> times(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).map(Request::of).toList();
    }

    private static void many(Conversation talk, Subscription way) throws IOException {
        int count = 1500;
        List<Client> subscribers = List.of(talk.connect(), talk.connect());
        for (Client subscriber : subscribers) {
            subscriber.call(way.subscribe());
        }
        Client publisher = talk.connect();
        publisher.send(times(count, i -> way.publish() + "m" + numbered(i, 5 + i % 43)));
        publisher.read();
        for (Client subscriber : subscribers) {
            subscriber.readWithMessages(count);
            subscriber.call("PING end");
        }
    }

    /** Neither client waits for the other, so a server with several threads writes to the subscriber from two at once. */
    private static void mixed(Conversation talk, Subscription way) throws IOException {
        Client subscriber = talk.connect();
        Client publisher = talk.connect();
        subscriber.call(way.subscribe());
        // A subscriber in RESP2 may send little else than PING.
        String echo = talk.protocol() == Protocol.RESP2 ? "PING " : "ECHO ";
        for (int size : SIZES) {
            publisher.send(times(2, i -> way.publish() + numbered(i, size)));
            subscriber.send(times(4, i -> echo + numbered(i, Math.min(size, 20_000))));
            subscriber.readWithMessages(2);
            publisher.read();
        }
    }

    private static void inAndOut(Conversation talk) throws IOException {
        Client client = talk.connect();
        client.send(IntStream.range(0, 50)
                .mapToObj(i -> Request.all(
                        "INCR n", "SUBSCRIBE a", "PSUBSCRIBE b*", "PING " + i, "UNSUBSCRIBE a", "PUNSUBSCRIBE b*"))
                .flatMap(List::stream)
                .toList());
        client.read();
        client.call("SUBSCRIBE a", "UNSUBSCRIBE a", "SUBSCRIBE a");
        talk.connect().call("PUBLISH a kept");
        client.readWithMessages(1);
    }

    /** A push that is written as soon as it is due lands in the middle of EXEC's or a script's reply. */
    private static void ownInvalidations(Conversation talk) throws IOException {
        Client client = talk.connect();
        Client writer = talk.connect();
        client.send(Request.all("HELLO 3"));
        client.readAny();
        client.call("CLIENT TRACKING ON");
        for (String write : OWN_WRITES) {
            for (String context : List.of("%s", "MULTI; ECHO before; %s; ECHO after; EXEC")) {
                writer.call("SET k 1");
                client.call("GET k");
                client.send(Request.all(context.formatted(write).split("; ", -1)));
                client.readWithMessages(1);
                client.call("ECHO done");
            }
        }
    }

    /** In RESP2 the invalidations go to another connection. */
    private static void invalidations(Conversation talk) throws IOException {
        int count = 200;
        Client reader = talk.connect();
        Client listener = reader;
        String redirect = "";
        if (talk.protocol() == Protocol.RESP2) {
            listener = talk.connect();
            listener.send(Request.all("CLIENT ID", "SUBSCRIBE __redis__:invalidate"));
            redirect = " REDIRECT " + Fields.integer(listener.readAny(), 0);
            listener.read();
        }
        reader.call("CLIENT TRACKING ON" + redirect);
        reader.send(times(count, i -> "GET k" + i));
        reader.read();
        Client writer = talk.connect();
        writer.send(times(count, i -> "SET k" + i + " v"));
        listener.send(times(count, i -> "PING " + numbered(i, 300)));
        listener.readWithMessages(count);
        writer.read();
    }
}
