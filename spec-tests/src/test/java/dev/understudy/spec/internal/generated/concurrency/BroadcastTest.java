package dev.understudy.spec.internal.generated.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BroadcastTest {
    private static final Reply A1 = message("a1");
    private static final Reply A2 = message("a2");
    private static final Reply B1 = message("b1");
    private static final Reply ON = Reply.array(Reply.bulk("subscribe"), Reply.bulk("one"), Reply.integer(1));
    private static final Reply OFF = Reply.array(Reply.bulk("unsubscribe"), Reply.bulk("one"), Reply.integer(0));
    private static final List<Reply> ALL = List.of(A1, B1, A2);

    @Test
    void anyOneOrderOfThePublishersWillDo() {
        assertThat(judge(ALL, ALL, List.of(ON, B1, OFF))).isEmpty();
        assertThat(judge(List.of(B1, A1, A2), List.of(B1, A1, A2), List.of(ON, B1)))
                .isEmpty();
    }

    @Test
    void aPublishersMessagesComeOnceEachAndInOrder() {
        for (List<Reply> wrong : List.of(List.of(A2, B1, A1), List.of(A1, B1), List.of(A1, B1, B1, A2))) {
            assertThat(judge(wrong, wrong, List.of(ON, B1))).get().asString().contains("once each and in order");
        }
    }

    @Test
    void subscribersSeeTheSameOrder() {
        assertThat(judge(ALL, List.of(B1, A1, A2), List.of(ON, B1)))
                .get()
                .asString()
                .contains("different orders");
    }

    @Test
    void noMessageComesBeforeSubscribeOrAfterUnsubscribe() {
        assertThat(judge(ALL, ALL, List.of(B1, ON))).get().asString().contains("no subscription");
        assertThat(judge(ALL, ALL, List.of(ON, OFF, B1))).get().asString().contains("no subscription");
    }

    @Test
    void aPublisherIsToldHowManyGotItsMessage() {
        assertThat(judge(ALL, ALL, List.of(ON, OFF))).get().asString().contains("its count");
        assertThat(judge(ALL, ALL, List.of(ON, A1, B1))).get().asString().contains("its count");
    }

    /** The server says that only b1 reached the third subscriber. */
    private static Optional<String> judge(List<Reply> first, List<Reply> second, List<Reply> visited) {
        List<List<Event>> sent = List.of(List.of(publish("a1", 2), publish("a2", 2)), List.of(publish("b1", 3)));
        return new Broadcast("SUBSCRIBE one", sent, first, second, visited, false)
                .judge()
                .map(Violation::detail);
    }

    private static Event publish(String text, int receivers) {
        return new Event("A", Operation.of("PUBLISH one " + text), Reply.integer(receivers));
    }

    private static Reply message(String text) {
        return Reply.array(Reply.bulk("message"), Reply.bulk("one"), Reply.bulk(text));
    }
}
