package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Servers that die, hang and come back. */
class OutageTest extends CheckRig {
    private static final String KILLS =
            "- {run: SET k 1, status: OK}\n- {run: SHUTDOWN NOSAVE, status: OK}\n- {run: GET k, reply: '1'}";
    private static final String STARTS_EMPTY = "- {run: INCR k, reply: 1}";

    @TempDir
    Path folder;

    @Test
    void aServerThatWeStartedIsRestartedAndItsLogIsShown() {
        Runner runner = runner(started(""), null);

        TargetResult crash = run(runner, KILLS);

        assertThat(crash.failures()).singleElement().satisfies(failure -> {
            assertThat(failure.step()).isEqualTo("SHUTDOWN NOSAVE");
            assertThat(failure.cause().words()).isEqualTo("SHUTDOWN: the server died");
            assertThat(failure.log()).anyMatch(line -> line.contains("ready to exit"));
        });
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aCrashInAPipelineIsLaidToItsOwnCommand() {
        Runner runner = runner(started("--rename-command LPOS gone --rename-command SHUTDOWN LPOS"));
        List<Scenario> scenarios =
                List.of(Scenario.of("SET k 1", "GET k"), Scenario.of("INCR k", "LPOS NOSAVE", "GET k"));

        CaseResult result = runner.run(GeneratedCase.inEachProtocol(
                "test/test", "test", Set.of("lpos"), trial -> ScenarioRunner.run(trial, scenarios)));

        assertThat(result.targetResults().get(0).failures())
                .singleElement()
                .extracting(Failure::step, Failure::detail, Failure::history)
                .containsExactly("LPOS NOSAVE", "the server died", List.of("INCR k"));
    }

    @Test
    void aStallIsOneHangAndTheRunGoesOn() throws IOException {
        timeout = Duration.ofSeconds(1);
        AtomicBoolean stalled = new AtomicBoolean();
        AtomicInteger knocks = new AtomicInteger();
        Runner runner = runner(
                faulty((command, redis) -> {
                    stalled.compareAndSet(false, Arguments.is(command, 0, "echo"));
                    // It lets the case's step and the look after it go unanswered.
                    return stalled.get() && knocks.incrementAndGet() <= 2
                            ? redis.call("BLPOP", "never", "0")
                            : redis.call(command);
                }),
                null);

        assertThat(causes(run(runner, "- {run: ECHO a, reply: a}")))
                .containsExactly("CRASH ECHO: the server stopped answering");
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aServerThatStillOwesAReplyIsRestartedUnlessTheCommandMayBlock() {
        timeout = Duration.ofMillis(1500);
        Target target = started("");
        Runner runner = runner(target, null);
        String first = Safeguards.runId(target);

        assertThat(causes(run(runner, "- {run: BLPOP k 0, reply: null}")))
                .containsExactly("CRASH BLPOP: stays blocked");
        assertThat(Safeguards.runId(target)).isEqualTo(first);
        assertThat(causes(run(runner, "- {run: CLIENT REPLY OFF, status: OK}")))
                .containsExactly("CRASH CLIENT REPLY: no reply comes");
        assertThat(Safeguards.runId(target)).isNotEmpty().isNotEqualTo(first);
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertThat(notes).isEmpty();
    }

    @Test
    void aCaseThatLeavesTheServerUnableToWriteIsTheOneFailure() {
        Runner runner = runner(started("--rename-command REPLICAOF FOLLOW"), null);

        TargetResult breaking = run(
                runner,
                "- {run: FOLLOW 127.0.0.1 %d, status: OK}"
                        .formatted(sound.endpoint().port()));

        assertThat(causes(breaking)).containsExactly("CRASH FOLLOW: the server stopped answering");
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aRestartBetweenTwoCasesFailsNeither() {
        BundledRedis first = open(BundledRedis.start());
        Runner runner = runner(TargetSpec.parse(first.endpoint().toString()).start(), null);
        first.close();
        open(BundledRedis.startOn(first.endpoint().port()));

        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertThat(notes).singleElement().asString().contains("was away before the case 'c'");
    }

    @Test
    void aServerThatComesBackWithDataIsLeftAlone() throws IOException {
        timeout = Duration.ofMillis(500);
        BundledRedis first = open(BundledRedis.start());
        Runner runner = runner(TargetSpec.parse(first.endpoint().toString()).start(), null);
        first.close();
        BundledRedis second = open(BundledRedis.startOn(first.endpoint().port()));
        RespConnection owner = open(second.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(20)));
        owner.call("SET", "precious", "1");

        TargetResult result = run(runner, STARTS_EMPTY);
        runner.close();

        assertThat(result.status()).isEqualTo(Status.NOT_RUN);
        assertThat(result.note()).contains("--allow-flush");
        assertThat(owner.call("KEYS", "*")).isEqualTo(Reply.array(Reply.bulk("precious")));
    }

    @Test
    void aCommandThatEndsIsReportedWithWhatItPrinted() {
        assertThatThrownBy(() ->
                        TargetSpec.startedBy("echo no such flag {port}; exit 3").start())
                .isInstanceOf(CannotRunException.class)
                .hasMessageContainingAll("ended before anything answered", "no such flag", "status 3");
    }

    @Test
    void aPortThatIsTakenIsNotMistakenForTheCommandsServer() {
        TargetSpec taken = TargetSpec.parse(sound.endpoint().toString());

        assertThatThrownBy(() -> TargetSpec.startedBy("true", taken).start()).hasMessageContaining("already");
    }

    @Test
    void closingEndsAllThatTheCommandStarted() {
        Target target = started("& wait");

        target.close();

        assertThatThrownBy(() -> target.endpoint().connect(Protocol.RESP2, timeout))
                .hasRootCauseInstanceOf(ConnectException.class);
    }

    private Target started(String more) {
        String binary =
                ProcessHandle.of(sound.pid()).orElseThrow().info().command().orElseThrow();
        return open(TargetSpec.startedBy("LC_ALL=C '%s' --bind 127.0.0.1 --port {port} --save '' --dir '%s' %s"
                        .formatted(binary, folder, more))
                .start());
    }
}
