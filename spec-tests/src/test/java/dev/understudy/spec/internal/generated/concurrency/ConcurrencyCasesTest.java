package dev.understudy.spec.internal.generated.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Each fault is what a race would leave, planted at a fixed count of calls so that it does not depend on timing. */
class ConcurrencyCasesTest {
    private static final List<GeneratedCase> CASES = ConcurrencyCases.all();

    @Test
    void namesAreUnique() {
        assertThat(CASES).extracting(each -> each.file() + each.name()).doesNotHaveDuplicates();
    }

    @Test
    void aRightServerThatServesEachClientOnItsOwnThreadPasses() throws IOException {
        TargetResult result =
                Trials.run(CASES, "concurrency/set", "SMOVE is atomic", (command, redis) -> redis.call(command));

        assertThat(result).isEqualTo(new TargetResult(Status.PASSED, List.of(), ""));
    }

    @Test
    void messagesOfTheEnginePassInBothProtocols() {
        GeneratedCase messages = CASES.stream()
                .filter(each -> each.commands().contains("psubscribe"))
                .findAny()
                .orElseThrow();
        try (Target engine = TargetSpec.parse("engine").start()) {
            assertThat(Trials.run(messages, engine).status()).isEqualTo(Status.PASSED);
        }
    }

    @Test
    void oneLostUpdateInALongBurstIsFound() throws IOException {
        AtomicInteger calls = new AtomicInteger();

        Failure failure = failure("string", "INCRBY a 3 loses no update", (command, redis) -> {
            if (Arguments.is(command, 0, "incrby") && calls.incrementAndGet() == 200) {
                return redis.call("EVAL", "return (redis.call('GET', 'a') or 0) + 3", "0");
            }
            return redis.call(command);
        });

        assertThat(failure.detail()).contains("no order");
        assertThat(failure.history()).hasSizeLessThan(20);
    }

    @Test
    void aMemberThatIsPoppedTwiceIsFound() throws IOException {
        AtomicInteger calls = new AtomicInteger();

        Failure failure = failure("set", "SPOP k gives each member once", (command, redis) -> {
            boolean stays = Arguments.is(command, 0, "spop") && calls.incrementAndGet() == 10;
            return stays ? redis.call("SRANDMEMBER", "k") : redis.call(command);
        });

        assertThat(failure.detail()).endsWith("came out more than once");
    }

    @Test
    void aWriteThatWatchMissesIsFound() throws IOException {
        Failure failure = failure("watch", "WATCH misses no write to a string", (command, redis) -> {
            if (Arguments.is(command, 0, "multi")) {
                redis.call("UNWATCH");
                redis.call("INCR", "k");
            }
            return redis.call(command);
        });

        assertThat(failure.step()).isEqualTo("MULTI; GET k; INCR k; EXEC");
    }

    @Test
    void aRefusedCommandIsReportedWithItsError() throws IOException {
        AtomicReference<String> lacking = new AtomicReference<>();
        Fault refusing = (command, redis) ->
                Arguments.is(command, 0, lacking.get()) ? new Reply.Err("ERR unknown command") : redis.call(command);

        lacking.set("sunionstore");
        Failure modelled = failure("set", "SUNIONSTORE d a b reads its keys at one moment", refusing);
        lacking.set("ltrim");
        Failure queued = failure("list", "MULTI; LRANGE k 0 1; LTRIM k 2 -1; EXEC gives each element once", refusing);

        assertThat(List.of(modelled, queued))
                .extracting(failure -> failure.step() + " " + failure.sides().target())
                .containsExactly(
                        "SUNIONSTORE d a b (error) ERR unknown command", "LTRIM k 2 -1 (error) ERR unknown command");
    }

    private static Failure failure(String subject, String name, Fault fault) throws IOException {
        TargetResult result = Trials.run(CASES, "concurrency/" + subject, name, fault);
        assertThat(result.status()).isEqualTo(Status.FAILED);
        assertThat(result.failures().get(0).verdict()).isEqualTo(Failure.Verdict.TARGET_DIFFERS);
        return result.failures().get(0);
    }
}
