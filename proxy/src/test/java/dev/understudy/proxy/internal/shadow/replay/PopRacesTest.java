package dev.understudy.proxy.internal.shadow.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.Origin;
import dev.understudy.proxy.internal.order.PrimaryCall;
import dev.understudy.proxy.internal.order.Sequencer;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Clients share two queues on a model of a server, whose requests and replies pass in any order. A second model replays
 * the journal as a correct shadow would. No reply of its may differ without an excuse.
 */
class PopRacesTest {
    private static final List<String> LINES = List.of(
            "LPUSH a %",
            "LPUSH a %",
            "LPUSH a %",
            "LPUSH b %",
            "LPUSH a % %",
            "BRPOP a 1",
            "BRPOP a 1",
            "BLPOP a 1",
            "BRPOP a b 1",
            "BRPOP b 1",
            "BRPOPLPUSH a b 1",
            "BRPOPLPUSH a c 1",
            "BRPOPLPUSH b c 1",
            "LLEN a",
            "RPOP c",
            "RPOP a",
            "DEL a");
    private static final String NULL = "*-1\r\n";

    private static final class Client {
        final CallQueue queue = new CallQueue(Origin.FIXED);
        Exchange exchange;
        PrimaryCall call;
        boolean arrived;
        String reply;
    }

    @Test
    void whatIsNotExcusedReplaysWithTheSameReply() throws IOException {
        CommandTypes types;
        try (Target redis = BundledRedis.start();
                RespConnection connection = redis.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(20))) {
            types = new CommandTypes(
                    CommandCatalog.read(connection),
                    Findings.open(FindingsConfig.DEFAULT, "a", "b"),
                    new ScriptRegistry());
        }
        long heldToIt = 0;
        for (int seed = 0; seed < 15_000; seed++) {
            heldToIt += replay(simulate(types, new Random(seed)), seed);
        }
        assertThat(heldToIt)
                .as("commands that passed a waiting pop and had no excuse")
                .isGreaterThan(2000);
    }

    private static long replay(List<Exchange> journal, int seed) {
        Map<String, Deque<String>> lists = new HashMap<>();
        Set<String> inDoubt = new HashSet<>();
        long heldToIt = 0;
        for (Exchange exchange : journal) {
            boolean raced = !names(exchange.awaitedKeys()).stream()
                    .allMatch(key -> list(lists, key).isEmpty() && !inDoubt.contains(key));
            byte[] actual = Ascii.bytes(run(lists, exchange));
            raced |= exchange.raced();
            exchange.setOverlap(raced ? Overlap.ANY : exchange.overlap(), exchange.awaitedKeys());
            if (exchange.isBlockingPop()) {
                raced = PopRaces.overlapOf(exchange, exchange.reply(), actual) == Overlap.ANY;
            }
            if (!raced && Collections.disjoint(inDoubt, names(exchange.keys()))) {
                assertThat(Ascii.text(actual))
                        .as(() -> "seed " + seed + ", at " + describe(exchange) + " in"
                                + journal.stream().map(PopRacesTest::describe).collect(Collectors.joining()))
                        .isEqualTo(Ascii.text(exchange.reply()));
                heldToIt += exchange.awaitedKeys().isEmpty() ? 0 : 1;
            } else if (exchange.type().writes()) {
                inDoubt.addAll(names(exchange.keys()));
            }
        }
        return heldToIt;
    }

    private static List<Exchange> simulate(CommandTypes types, Random random) {
        List<Exchange> journal = new ArrayList<>();
        Sequencer sequencer = new Sequencer(new MemoryBudget(1 << 26), entry -> journal.add((Exchange) entry));
        List<Client> clients = Stream.generate(Client::new).limit(4).toList();
        List<String> lines = Stream.generate(() -> LINES.get(random.nextInt(LINES.size())))
                .limit(5)
                .toList();
        int elements = random.nextBoolean() ? 1 : 1000;
        Map<String, Deque<String>> lists = new HashMap<>();
        List<Client> blocked = new ArrayList<>();
        long now = 0;
        for (int sent = 0, answered = 0; answered < 12; now++) {
            Client client = clients.get(random.nextInt(clients.size()));
            if (client.exchange == null && sent < 12 && random.nextInt(4) == 0) {
                String line = lines.get(random.nextInt(lines.size())).replace("%", "e" + random.nextInt(elements));
                client.exchange = types.exchange(CliQuoting.split(Ascii.bytes(line)));
                client.call =
                        sequencer.sent(client.queue, KeyAccess.of(client.exchange), client.exchange.mayBlock(), now);
                sent++;
            } else if (client.exchange != null && !client.arrived) {
                client.arrived = true;
                blocked.add(0, client);
                serve(lists, blocked);
            } else if (blocked.contains(client) && random.nextInt(30) == 0) {
                blocked.remove(client);
                client.reply = NULL;
            } else if (client.reply != null) {
                client.exchange.answered(Ascii.bytes(client.reply), true);
                sequencer.answered(client.call, client.exchange, now);
                client.exchange = null;
                client.reply = null;
                client.arrived = false;
                answered++;
            }
            boolean underWay = clients.stream().anyMatch(each -> each.exchange != null && !blocked.contains(each));
            now += TimeUnit.MILLISECONDS.toNanos(underWay ? random.nextInt(3) : random.nextInt(100));
            sequencer.advance(now);
        }
        return journal;
    }

    private static void serve(Map<String, Deque<String>> lists, List<Client> blocked) {
        for (Client client : blocked) {
            String reply = run(lists, client.exchange);
            if (!reply.equals(NULL)) {
                client.reply = reply;
                blocked.remove(client);
                serve(lists, blocked);
                return;
            }
        }
    }

    private static String run(Map<String, Deque<String>> lists, Exchange exchange) {
        List<String> words = names(Arrays.asList(exchange.command()));
        Deque<String> list = list(lists, words.get(1));
        switch (words.get(0)) {
            case "LPUSH" -> words.subList(2, words.size()).forEach(list::addFirst);
            case "DEL" -> {
                return lists.remove(words.get(1)).isEmpty() ? ":0\r\n" : ":1\r\n";
            }
            case "RPOP" -> {
                return list.isEmpty() ? "$-1\r\n" : bulk(list.removeLast());
            }
            case "BRPOPLPUSH" -> {
                String element = list.pollLast();
                Optional.ofNullable(element).ifPresent(list(lists, words.get(2))::addFirst);
                return element == null ? NULL : bulk(element);
            }
            case "BRPOP", "BLPOP" -> {
                return names(exchange.keys()).stream()
                        .filter(key -> !list(lists, key).isEmpty())
                        .findFirst()
                        .map(key -> "*2\r\n" + bulk(key)
                                + bulk(
                                        words.get(0).equals("BLPOP")
                                                ? lists.get(key).removeFirst()
                                                : lists.get(key).removeLast()))
                        .orElse(NULL);
            }
            default -> {}
        }
        return ":" + list.size() + "\r\n";
    }

    private static Deque<String> list(Map<String, Deque<String>> lists, String key) {
        return lists.computeIfAbsent(key, absent -> new ArrayDeque<>());
    }

    private static String describe(Exchange exchange) {
        return "\n%s -> %s, %s %s"
                .formatted(
                        CliQuoting.join(exchange.command()),
                        Ascii.text(exchange.reply()).replace("\r\n", " "),
                        exchange.overlap(),
                        names(exchange.awaitedKeys()));
    }

    private static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    private static List<String> names(List<byte[]> keys) {
        return keys.stream().map(Ascii::text).toList();
    }
}
