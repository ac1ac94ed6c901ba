package dev.understudy.spec.internal.generated.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class LinearizabilityTest {
    private static Model model;

    @BeforeAll
    static void start() throws IOException {
        model = new Model(Protocol.RESP2);
    }

    @AfterAll
    static void stop() {
        model.close();
    }

    @Test
    void aLostUpdateIsShownWithTheOrderThatComesClosest() throws IOException {
        Violation found = check(List.of(List.of(event("A", "INCR a", 1)), List.of(event("B", "INCR a", 1))))
                .orElseThrow();

        assertThat(found.history())
                .containsExactly(
                        "The order that explains the most replies:",
                        "  A: INCR a -> (integer) 1",
                        "Nothing can come next:",
                        "  B: INCR a -> (integer) 1, where Redis gives (integer) 2");
    }

    @Test
    void aClientsOwnOrderIsKept() throws IOException {
        Event first = event("A", "INCR a", 2);
        Event second = event("A", "INCR a", 1);

        assertThat(check(List.of(List.of(first), List.of(second)))).isEmpty();
        assertThat(check(List.of(List.of(first, second)))).isPresent();
    }

    @Test
    void theSetUpComesFirstAndTheLastReadsLast() throws IOException {
        List<Event> write = List.of(event("A", "INCR a", 1));
        List<Event> missing = List.of(event("B", "EXISTS a", 0));

        assertThat(check(new Round(List.of(), List.of(write, missing), List.of(), List.of())))
                .isEmpty();
        assertThat(check(new Round(write, List.of(missing), List.of(), List.of())))
                .isPresent();
        assertThat(check(new Round(List.of(), List.of(write), List.of(), missing)))
                .isPresent();
    }

    @Test
    void nothingComesBetweenTheCommandsOfATransactionOrAScript() throws IOException {
        Reply oneAndThree = Reply.array(Reply.integer(1), Reply.integer(3));
        for (String both : List.of(
                "MULTI; INCR a; INCR a; EXEC",
                "EVAL \"return {redis.call('INCR', 'a'), redis.call('INCR', 'a')}\" 0")) {
            List<Event> torn = List.of(new Event("A", Operation.of(both), oneAndThree));

            assertThat(check(List.of(torn, List.of(event("B", "INCR a", 2))))).isPresent();
            assertThat(check(List.of(torn, List.of(event("B", "INCR a", 3))))).isPresent();
        }
    }

    @Test
    void aReplyMayVaryOnlyAsItsCommandAllows() {
        Reply xy = Reply.array(Reply.bulk("x"), Reply.bulk("y"));
        Reply yx = Reply.array(Reply.bulk("y"), Reply.bulk("x"));
        Reply wrongType = new Reply.Err("WRONGTYPE Operation against a key");

        assertThat(Operation.of("GET a").agree(Reply.Nil.BULK, Reply.Nil.RESP3)).isTrue();
        assertThat(Operation.of("GET a").agree(Reply.Nil.BULK, Reply.bulk(""))).isFalse();
        assertThat(Operation.of("SMEMBERS a").agree(xy, yx)).isTrue();
        assertThat(Operation.of("LRANGE a 0 -1").agree(xy, yx)).isFalse();
        assertThat(Operation.of("FCALL f 0").agree(Reply.integer(1), Reply.integer(2)))
                .isFalse();
        assertThat(Operation.of("TTL a").agree(Reply.integer(86400), Reply.integer(86390)))
                .isTrue();
        assertThat(Operation.of("TTL a").agree(Reply.integer(86400), Reply.integer(-1)))
                .isFalse();
        assertThat(Operation.of("TTL a").agree(Reply.integer(-2), Reply.integer(-1)))
                .isFalse();
        assertThat(Operation.of("GET a").agree(wrongType, new Reply.Err("WRONGTYPE in other words")))
                .isTrue();
        assertThat(Operation.of("GET a").agree(wrongType, new Reply.Err("ERR busy")))
                .isFalse();
    }

    @Test
    void goingBackToAStateBringsBackItsExpiry() throws IOException {
        Event set = new Event("first", Operation.of("SET a x EX 86400"), Reply.OK);
        List<List<Event>> clients = List.of(List.of(event("A", "PERSIST a", 1)), List.of(event("B", "TTL a", 86400)));

        assertThat(check(new Round(List.of(set), clients, List.of(), List.of())))
                .isEmpty();
    }

    @Test
    void itAgreesWithTryingEveryOrderOfACounter() throws IOException {
        Random random = new Random(1);
        int right = 0;
        for (int i = 0; i < 500; i++) {
            List<List<Event>> clients = Stream.of("A", "B", "C")
                    .map(name -> Stream.generate(() ->
                                    event(name, random.nextBoolean() ? "INCR a" : "DECR a", random.nextInt(3) - 1))
                            .limit(1 + random.nextInt(2))
                            .toList())
                    .toList();
            boolean expected = someOrderFits(clients, 0);
            right += expected ? 1 : 0;

            assertThat(check(clients).isEmpty()).as("%s", clients).isEqualTo(expected);
        }
        assertThat(right).isBetween(10, 490);
    }

    private static boolean someOrderFits(List<List<Event>> clients, long counter) {
        for (int i = 0; i < clients.size(); i++) {
            List<Event> events = clients.get(i);
            if (!events.isEmpty()) {
                long next = counter + (events.get(0).operation().text().equals("INCR a") ? 1 : -1);
                List<List<Event>> rest = new ArrayList<>(clients);
                rest.set(i, events.subList(1, events.size()));
                if (events.get(0).reply().equals(Reply.integer(next)) && someOrderFits(rest, next)) {
                    return true;
                }
            }
        }
        return clients.stream().allMatch(List::isEmpty);
    }

    private static Optional<Violation> check(List<List<Event>> clients) throws IOException {
        return check(new Round(List.of(), clients, List.of(), List.of()));
    }

    private static Optional<Violation> check(Round round) throws IOException {
        return new Linearizability(model, round).check();
    }

    private static Event event(String client, String command, long reply) {
        return new Event(client, Operation.of(command), Reply.integer(reply));
    }
}
