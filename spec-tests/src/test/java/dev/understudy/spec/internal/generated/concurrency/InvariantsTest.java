package dev.understudy.spec.internal.generated.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Reply;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InvariantsTest {
    private static final Event PUSH = event("RPUSH k e1 e2", Reply.integer(2));

    @Test
    void eachElementComesOutOnce() {
        assertThat(delivered(0, "e2", "e1")).isEmpty();
        assertThat(delivered(0, "e1", "e2", "e1")).contains("e1 came out more than once");
        assertThat(delivered(0, "e1", "e2", "e3")).contains("e3 was never written in this round");
        assertThat(delivered(0, "e1")).get().asString().startsWith("e2 was lost");
    }

    @Test
    void aClientThatHungUpExcusesTheLossOfOneElementAndNoMore() {
        assertThat(delivered(1, "e1")).isEmpty();
        assertThat(delivered(1)).isPresent();
        assertThat(delivered(1, "e1", "e1")).isPresent();
    }

    @Test
    void aWatchingTransactionAbortsOrReadsWhatWasReadBefore() {
        assertThat(Invariants.watchMissesNoWrite(watching(Reply.Nil.ARRAY))).isEmpty();
        assertThat(Invariants.watchMissesNoWrite(watching(strings("1")))).isEmpty();
        assertThat(Invariants.watchMissesNoWrite(watching(strings("2")))).isPresent();
        assertThat(Invariants.watchMissesNoWrite(watching(Reply.OK))).isPresent();
    }

    @Test
    void anUndisturbedTransactionMustNotAbort() {
        assertThat(Invariants.everyTransactionRuns(watching(strings("1")))).isEmpty();
        assertThat(Invariants.everyTransactionRuns(watching(Reply.Nil.ARRAY))).isPresent();
    }

    @Test
    void streamIdsRiseAsNumbersAndAreAllKept() {
        assertThat(added("1-9", "1-10", strings("1-9", "e1", "1-10", "e2"))).isEmpty();
        assertThat(added("1-9", "1-9", strings("1-9", "e1", "e2"))).isPresent();
        assertThat(added("1-10", "1-9", strings("1-9", "e2", "1-10", "e1"))).isPresent();
        assertThat(added("1-9", "1-10", strings("1-10", "e2", "1-9", "e1"))).isPresent();
        assertThat(added("1-9", "OK", strings("1-9", "e1"))).isPresent();
    }

    private static Optional<String> delivered(int hungUp, String... elements) {
        List<Operation> abandoned = Collections.nCopies(hungUp, Operation.of("BLPOP k 0"));
        List<Event> pops = List.of(event("LPOP k 9", strings(elements)));
        return Invariants.deliveredOnce(new Round(List.of(PUSH), List.of(pops), abandoned, List.of()))
                .map(Violation::detail);
    }

    private static Round watching(Reply exec) {
        List<Event> events =
                List.of(event("WATCH k", Reply.OK), event("GET k", Reply.bulk("1")), event("MULTI; GET k; EXEC", exec));
        return new Round(List.of(), List.of(events), List.of(), List.of());
    }

    private static Optional<Violation> added(String first, String second, Reply range) {
        List<Event> events =
                List.of(event("XADD k * f e1", Reply.bulk(first)), event("XADD k * f e2", Reply.bulk(second)));
        return Invariants.idsRise(
                new Round(List.of(), List.of(events), List.of(), List.of(event("XRANGE k - +", range))));
    }

    private static Reply strings(String... texts) {
        return Reply.array(Stream.of(texts).map(Reply::bulk).toArray(Reply[]::new));
    }

    private static Event event(String text, Reply reply) {
        return new Event("A", Operation.of(text), reply);
    }
}
