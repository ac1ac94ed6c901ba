package dev.understudy.spec.internal.generated.dialogue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class DialogueCasesTest {
    private static final List<GeneratedCase> CASES = DialogueCases.all();
    private static final String FIRST_IN_LINE = "a waiter comes before the writer's own next command";

    @Test
    void namesAreUnique() {
        assertThat(CASES).extracting(each -> each.file() + each.name()).doesNotHaveDuplicates();
    }

    @Test
    void aLostWakeUpIsReportedWithEachClientsTurns() throws IOException {
        Failure failure = failure("blocking/order", FIRST_IN_LINE, (command, redis) -> {
            if (Arguments.is(command, 0, "rpush") && Arguments.is(command, 2, "x")) {
                redis.call("RPUSH", "unheard", "x");
                return Reply.integer(1);
            }
            return Arguments.is(command, 0, "lpop") ? redis.call("LPOP", "unheard") : redis.call(command);
        });

        assertThat(failure.history()).containsExactly("A: BLPOP k 0 (blocks)", "B: RPUSH k x -> (integer) 1");
        assertThat(failure.step()).isEqualTo("LPOP k");
        assertThat(failure.sides().target()).isEqualTo("\"x\"");
    }

    @Test
    void aDifferenceThatThePatientRunDoesNotRepeatIsNoFailure() throws IOException {
        AtomicBoolean first = new AtomicBoolean(true);

        TargetResult result = Trials.run(CASES, "blocking/order", FIRST_IN_LINE, (command, redis) -> {
            Reply reply = redis.call(command);
            return Arguments.is(command, 0, "lpop") && first.getAndSet(false) ? Reply.bulk("x") : reply;
        });

        assertThat(first).isFalse();
        assertThat(result.status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aServerThatDoesNotCountItsBlockedClientsPasses() throws IOException {
        TargetResult result = Trials.run(
                CASES,
                "blocking/order",
                FIRST_IN_LINE,
                (command, redis) -> Arguments.is(command, 0, "info") ? Reply.bulk("") : redis.call(command));

        assertThat(result.status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aWriteThatChangesNothingAndAbortsIsFound() throws IOException {
        Failure failure =
                failure("watch/set", "reads and idle writes of a watched set do not abort", (command, redis) -> {
                    if (Arguments.is(command, 0, "srem")) {
                        redis.call("EXPIRE", "k", "1000");
                    }
                    return redis.call(command);
                });

        assertThat(failure.step()).isEqualTo("EXEC");
        assertThat(failure.history()).contains("B: SREM k z -> (integer) 0");
    }

    @Test
    void aRefusedBlockingCommandIsReportedAndNotWhatFollowsFromIt() throws IOException {
        Failure failure = failure(
                "blocking/order",
                FIRST_IN_LINE,
                (command, redis) -> Arguments.is(command, 0, "blpop")
                        ? new Reply.Err("ERR unknown command 'BLPOP'")
                        : redis.call(command));

        assertThat(failure.step()).isEqualTo("BLPOP k 0");
        assertThat(failure.sides().target()).isEqualTo("(error) ERR unknown command 'BLPOP'");
    }

    private static Failure failure(String subject, String name, Fault fault) throws IOException {
        TargetResult result = Trials.run(CASES, subject, name, fault);
        assertThat(result.status()).isEqualTo(Status.FAILED);
        return result.failures().get(0);
    }
}
