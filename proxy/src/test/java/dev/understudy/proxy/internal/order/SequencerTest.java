package dev.understudy.proxy.internal.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The order and the races that the sequencer finds, on a clock of the test's own. */
class SequencerTest {
    private static final long PATIENCE = Sequencer.PATIENCE.toNanos();
    private static CommandTypes types;

    private final MemoryBudget budget = new MemoryBudget(1 << 26);
    private final List<Exchange> journal = new ArrayList<>();
    private final Sequencer sequencer = new Sequencer(budget, entry -> journal.add((Exchange) entry));
    private long now;

    private record Sent(Exchange exchange, PrimaryCall call) {}

    @BeforeAll
    static void readCatalog() throws IOException {
        try (Target redis = BundledRedis.start();
                RespConnection connection = redis.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(20))) {
            types = new CommandTypes(
                    CommandCatalog.read(connection),
                    Findings.open(FindingsConfig.DEFAULT, "a", "b"),
                    new ScriptRegistry());
        }
    }

    /** The two overlap. A question mark is a race. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INCR n        | :3      | INCRBY n 2    | :2      | INCRBY n 2, INCR n
            INCR n        | :1      | INCRBY n 2    | :3      | INCR n, INCRBY n 2
            DECR n        | :-3     | INCRBY n -2   | :-2     | INCRBY n -2, DECR n
            GET n         | $1 5    | INCR n        | :5      | INCR n, GET n
            INCR n        | :5      | GET n         | $1 4    | GET n, INCR n
            RPUSH l a     | :3      | LPUSH l b c   | :2      | LPUSH l b c, RPUSH l a
            HINCRBY h a 1 | :9      | HINCRBY h b 1 | :1      | HINCRBY h a 1, HINCRBY h b 1
            XADD s * f a  | $3 5-1  | XADD s * f b  | $3 5-0  | XADD s * f b, XADD s * f a
            SET a 1       | +OK     | SET b 1       | +OK     | SET b 1, SET a 1
            INCR n        | :0      | DECR n        | :-1     | INCR n?, DECR n?
            INCR n        | :10     | STRLEN n      | :1      | INCR n, STRLEN n?
            INCRBY n 0    | :1      | INCR n        | :1      | INCRBY n 0?, INCR n?
            SET n 1       | +OK     | SET n 2       | +OK     | SET n 1?, SET n 2?
            SET n 1       | +OK     | DBSIZE        | :0      | SET n 1, DBSIZE?
            BLPOP l 0     | *2 $1 l $1 a | RPUSH l a | :1     | RPUSH l a if l is empty, BLPOP l 0
            BLPOP l 0     | *2 $1 l $1 b | RPUSH l a | :1     | BLPOP l 0?, RPUSH l a?
            BLPOP l 1     | *-1      | RPUSH l a     | :1      | BLPOP l 1?, RPUSH l a
            """)
    void repliesRevealTheOrderOrElseItIsARace(
            String first, String firstReply, String second, String secondReply, String order) {
        Sent one = send(connection(), first);
        now += 1000;
        Sent other = send(connection(), second);
        answer(other, secondReply);
        sequencer.advance(now);
        answer(one, firstReply);
        assertThat(String.join(", ", journaled())).isEqualTo(order);
    }

    @Test
    void aConsumerThatStaysBlockedRacesWithNothingAndFollowsTheLoneWriteThatWakesIt() {
        Sent pop = send(connection(), "BLPOP l 0");
        CallQueue producer = connection();
        answer(send(producer, "LLEN l"), ":0");
        assertThat(journaled()).isEmpty();
        now += PATIENCE;
        assertThat(journaled()).containsExactly("LLEN l");
        Sent push = send(producer, "RPUSH l a");
        answer(pop, "*2 $1 l $1 a");
        answer(push, ":1");
        assertThat(journaled()).containsExactly("LLEN l", "RPUSH l a if l is empty", "BLPOP l 0");
    }

    @ParameterizedTest
    @CsvSource({
        "LPOP l, false, LLEN l?",
        "BLPOP l 0, true, LLEN l if l is empty",
        "BLMOVE m l LEFT LEFT 0, true, LLEN l?"
    })
    void aWriteThatMayHaveRunUnheardRacesWithAllThatOverlapsIt(String write, boolean unread, String order) {
        CallQueue slow = connection();
        slow.setDelayed(unread);
        send(slow, write);
        answer(send(connection(), "LLEN l"), ":0");
        now += PATIENCE;
        assertThat(journaled()).containsExactly(order);
    }

    /** Clients pipeline commands to a model of a server. Whatever is neither raced nor after a raced write must replay right. */
    @Test
    void whatDidNotRaceReplaysWithTheSameReply() {
        long checked = 0;
        for (int seed = 0; seed < 300; seed++) {
            journal.clear();
            simulate(new Random(seed));
            Map<String, Long> replayed = new HashMap<>();
            Set<String> inDoubt = new HashSet<>();
            for (Exchange exchange : journal) {
                String key = Ascii.text(exchange.command()[1]);
                String reply = runOn(replayed, exchange);
                if (exchange.raced() && exchange.type().writes()) {
                    inDoubt.add(key);
                } else if (!exchange.raced() && !inDoubt.contains(key)) {
                    assertThat(frame(reply)).as("seed %d", seed).isEqualTo(exchange.reply());
                    checked++;
                }
            }
            assertThat(journal).hasSize(60);
        }
        assertThat(checked).isGreaterThan(300 * 60 / 3);
        assertThat(budget.used()).isZero();
    }

    private void simulate(Random random) {
        record Client(CallQueue queue, Deque<Sent> unrun, Deque<Runnable> unanswered) {}
        List<Client> clients = Stream.generate(() -> new Client(connection(), new ArrayDeque<>(), new ArrayDeque<>()))
                .limit(4)
                .toList();
        Map<String, Long> data = new HashMap<>();
        for (int sent = 0, answered = 0; answered < 60; ) {
            Client client = clients.get(random.nextInt(clients.size()));
            int event = random.nextInt(5);
            if (event == 0 && sent < 60) {
                String key = "k" + random.nextInt(3);
                int kind = random.nextInt(30);
                client.unrun()
                        .add(send(
                                client.queue(),
                                kind == 0
                                        ? "SET " + key + " 2"
                                        : kind == 1
                                                ? "INCRBY " + key + " -1"
                                                : kind < 12 ? "GET " + key : "INCRBY " + key + " 1"));
                sent++;
            } else if (event < 3 && !client.unrun().isEmpty()) {
                Sent next = client.unrun().remove();
                String reply = runOn(data, next.exchange());
                client.unanswered().add(() -> answer(next, reply));
            } else if (!client.unanswered().isEmpty()) {
                client.unanswered().remove().run();
                answered++;
                now += random.nextInt(50) == 0 ? PATIENCE : 0;
                sequencer.advance(now);
            }
        }
    }

    private static String runOn(Map<String, Long> data, Exchange exchange) {
        String key = Ascii.text(exchange.command()[1]);
        long amount = Arguments.integer(exchange.command(), 2, 0);
        if (exchange.type().name().equals("set")) {
            data.put(key, amount);
            return "+OK";
        }
        String value = data.merge(key, amount, Long::sum).toString();
        return exchange.type().writes() ? ":" + value : "$" + value.length() + " " + value;
    }

    private static CallQueue connection() {
        return new CallQueue(Origin.FIXED);
    }

    private Sent send(CallQueue connection, String line) {
        Exchange exchange = types.exchange(CliQuoting.split(Ascii.bytes(line)));
        return new Sent(exchange, sequencer.sent(connection, KeyAccess.of(exchange), exchange.mayBlock(), ++now));
    }

    private void answer(Sent sent, String reply) {
        sent.exchange().answered(frame(reply), true);
        sequencer.answered(sent.call(), sent.exchange(), ++now);
    }

    private static byte[] frame(String words) {
        return Ascii.bytes(words.replace(" ", "\r\n") + "\r\n");
    }

    private List<String> journaled() {
        sequencer.advance(now);
        return journal.stream()
                .map(exchange -> CliQuoting.join(exchange.command())
                        + (exchange.raced() ? "?" : "")
                        + exchange.awaitedKeys().stream()
                                .map(key -> " if " + Ascii.text(key) + " is empty")
                                .collect(Collectors.joining()))
                .toList();
    }
}
