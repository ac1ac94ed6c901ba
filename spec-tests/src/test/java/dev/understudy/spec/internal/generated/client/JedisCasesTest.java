package dev.understudy.spec.internal.generated.client;

import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyWire;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class JedisCasesTest {
    @Test
    void aReplyThatJedisCannotReadFailsAtItsCommand() throws IOException {
        Failure failure = answering("reads each type", "incrbyfloat", Reply.integer(1));

        assertThat(failure.step()).isEqualTo("INCRBYFLOAT n 1.5");
        assertThat(failure.sides().target()).contains("ClassCastException");
    }

    @Test
    void aRefusedCommandIsNamedWithItsError() throws IOException {
        Failure failure = answering("runs transactions", "watch", new Reply.Err("ERR no"));

        assertThat(failure.step()).isEqualTo("WATCH n");
        assertThat(failure.sides().target()).isEqualTo("(error) ERR no");
    }

    @Test
    void anErrorWithAnotherCodeFails() throws IOException {
        assertThat(answering("runs a pipeline", "lpush", new Reply.Err("ERR wrong type"))
                        .sides()
                        .expected())
                .startsWith("(error) WRONGTYPE");
    }

    @Test
    void aWatchThatDoesNothingFails() throws IOException {
        assertThat(answering("runs transactions", "watch", Reply.OK).sides().expected())
                .isEqualTo("null");
    }

    @Test
    void aCountThatThreadsGetTwiceFails() throws IOException {
        assertThat(answering("shares a pool between threads", "incr", Reply.integer(1))
                        .sides()
                        .target())
                .startsWith("[1, 1, 1");
    }

    /** The case waits for the invalidation for as long as for any reply. */
    @Test
    void aCacheThatIsNeverInvalidatedFails() throws IOException {
        try (Target redis = BundledRedis.start();
                Target untracked =
                        new FaultyWire(redis, read -> read.replace("$2\r\nON\r\n", "$3\r\nOFF\r\n"), identity())) {
            List<Failure> failures =
                    Trials.run(named("sees other clients' writes"), untracked).failures();

            assertThat(failures).singleElement().satisfies(failure -> {
                assertThat(failure.protocols()).containsExactly(Protocol.RESP3);
                assertThat(failure.step()).isEqualTo("GET k");
            });
        }
    }

    @Test
    void jedisLogsInAndSelectsTheDatabaseOfTheTarget() throws IOException {
        try (Target redis = BundledRedis.start();
                RespConnection admin = redis.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            admin.call("ACL", "SETUSER", "app", "on", ">secret", "~*", "&*", "+@all");
            admin.call("ACL", "SETUSER", "default", "off");
            GeneratedCase whoAndWhere = GeneratedCase.once("client/jedis", "logs in", Set.of(), trial -> {
                named("runs a pipeline").body().run(trial);
                assertThat(trial.connect().call("GET", "n")).isEqualTo(Reply.bulk("500"));
            });
            try (Target target = TargetSpec.parse(
                            "redis://app:secret@" + redis.endpoint().address() + "/3")
                    .start()) {
                assertThat(Trials.run(whoAndWhere, target).status()).isEqualTo(CaseResult.Status.PASSED);
            }
        }
    }

    private static Failure answering(String name, String wrongCommand, Reply reply) throws IOException {
        return Trials.run(
                        named(name),
                        (command, redis) -> Arguments.is(command, 0, wrongCommand) ? reply : redis.call(command))
                .failures()
                .get(0);
    }

    private static GeneratedCase named(String start) {
        return JedisCases.all().stream()
                .filter(each -> each.name().startsWith(start))
                .findFirst()
                .orElseThrow();
    }
}
