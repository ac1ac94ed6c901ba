package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Servers that fail otherwise from run to run, and the lists of known failures that they get. */
class TimingTest extends CheckRig {
    private static final String READS_DEADLINE =
            "- {run: SET k v PXAT 7000000000000, status: OK}\n- {run: PEXPIRETIME k, reply: 7000000000000}";
    private static final String WAKES =
            "- {run: BLPOP k 0, client: a, blocks: true}\n- {run: RPUSH k x, reply: 1}\n- {receive: a, reply: [k, x]}\n- {run: LLEN k, reply: 0}";

    private final AtomicLong calls = new AtomicLong();

    @TempDir
    Path folder;

    @Test
    void aDeadlineThatDriftsIsOneLineWhichOutlivesALuckyRun() throws IOException {
        Target drifting = changing("pexpiretime", value -> value + calls.incrementAndGet());

        assertThat(listAfter(drifting, READS_DEADLINE)).containsExactly("timing: deadlines");
        assertThat(run(runner(drifting), READS_DEADLINE).status()).isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(runner(sound), READS_DEADLINE).status()).isEqualTo(Status.PASSED);
        assertThat(listAfter(sound, READS_DEADLINE)).containsExactly("timing: deadlines");
    }

    @Test
    void thatLineExcusesNeitherADeadlineThatIsFurtherOffNorAnotherTiming() throws IOException {
        known = KnownFailures.read(Files.writeString(folder.resolve("known.txt"), "timing: deadlines\n"));

        assertThat(run(runner(changing("pexpiretime", value -> value + 1000)), READS_DEADLINE)
                        .status())
                .isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(runner(changing("pexpiretime", value -> value + 1001)), READS_DEADLINE)
                        .status())
                .isEqualTo(Status.FAILED);
        Runner miscounting = runner(changing("exists", value -> 7));
        assertThat(run(miscounting, "- {run: SET k v PXAT 1, status: OK}\n- {run: EXISTS k, reply: 0}")
                        .status())
                .isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(miscounting, "- {run: SET k v EX 100, status: OK}\n- {run: EXISTS k, reply: 1}")
                        .status())
                .isEqualTo(Status.FAILED);
        assertThat(run(runner(changing("llen", value -> 1)), WAKES).status()).isEqualTo(Status.FAILED);
    }

    @Test
    void aDeadlineMillionsOfYearsAwayMayBeOffByWhatADoubleRounds() throws IOException {
        known = KnownFailures.read(Files.writeString(folder.resolve("known.txt"), "timing: deadlines\n"));
        String far =
                "- {run: SET k v PXAT 9000000000000000000, status: OK}\n- {run: PEXPIRETIME k, reply: 9000000000000000000}";

        assertThat(run(runner(changing("pexpiretime", value -> value + 5096)), far)
                        .status())
                .isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(runner(changing("pexpiretime", value -> value + 5097)), far)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void onlyATieOfDeadlinesAndOnlyAPickThatWasAnsweredDependOnTiming() throws IOException {
        known = KnownFailures.read(
                Files.writeString(folder.resolve("known.txt"), "timing: deadlines\ntiming: picks\n"));
        Runner eager = runner(changing("expireat", value -> 1));
        String compares = "- {run: SET k v EXAT 7000000000, status: OK}\n- {run: EXPIREAT k %d GT, reply: 0}";
        String picks = "- {run: SADD k a, reply: 1}\n- {run: SRANDMEMBER k, reply: a}";

        assertThat(run(eager, compares.formatted(7000000000L)).status()).isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(eager, compares.formatted(6999999999L)).status()).isEqualTo(Status.FAILED);
        assertThat(run(runner(answering("srandmember", Reply.bulk("b"))), picks).status())
                .isEqualTo(Status.KNOWN_FAILURE);
        assertThat(run(runner(answering("srandmember", new Reply.Err("ERR no"))), picks)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aFailureThatComesAlikeEachTimeIsListedByItsCase() throws IOException {
        assertThat(listAfter(changing("llen", value -> 1), WAKES)).containsExactly("f.yaml: c");
        assertThat(listAfter(changing("llen", value -> calls.incrementAndGet()), WAKES))
                .containsExactly("timing: wake-ups");
    }

    @Test
    void aCommandThatIsMissingIsNoMatterOfTiming() throws IOException {
        known = KnownFailures.read(Files.writeString(folder.resolve("known.txt"), "timing: wake-ups\n"));

        assertThat(run(runner(answering("blpop", new Reply.Err("ERR unknown command 'BLPOP'"))), WAKES)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aRaceThatIsLostOnceIsListedAsTheRaces() throws IOException {
        GeneratedCase race = GeneratedCase.once("test/test", "test", Set.of(), trial -> {
            trial.dependsOn(Timing.RACES);
            if (trial.server().equals(sound) && calls.incrementAndGet() == 1) {
                trial.fail("INCR k", "an update was lost", List.of(), "2", "1");
            }
        });

        assertThat(save(runner(sound).run(race))).containsExactly("timing: races", "timing: wake-ups");
    }

    @ParameterizedTest
    @CsvSource({"BLPOP k 1, KNOWN_FAILURE", "LPOP k, FAILED"})
    void garbageIsAMatterOfWakeUpsOnlyInReplyToABlockingCommand(String line, Status status) throws IOException {
        known = KnownFailures.read(Files.writeString(folder.resolve("known.txt"), "timing: wake-ups\n"));
        GeneratedCase garbled = GeneratedCase.once("test/test", "test", Set.of(), trial -> {
            trial.reference();
            trial.wentSilent(CliQuoting.split(line), List.of(), new IOException("no reply starts with that byte"));
        });

        assertThat(runner(sound).run(garbled).targetResults().get(0).status()).isEqualTo(status);
    }

    @Test
    void aCaseThatBringsTheServerDownIsListedInTheProtocolThatItNeverReached() throws IOException {
        AtomicBoolean down = new AtomicBoolean();
        Target refusing = faulty((command, redis) ->
                down.getAndSet(Arguments.is(command, 0, "echo") || (down.get() && !Arguments.is(command, 0, "set")))
                                && Arguments.is(command, 0, "set")
                        ? new Reply.Err("ERR no")
                        : redis.call(command));

        assertThat(listAfter(refusing, "- {run: ECHO a, reply: a}")).containsExactly("f.yaml: c");
    }

    private Target changing(String name, LongUnaryOperator change) throws IOException {
        return faulty((command, redis) -> Arguments.is(command, 0, name) && Arguments.is(command, 1, "k")
                ? Reply.integer(change.applyAsLong(Fields.integer(redis.call(command), 0)))
                : redis.call(command));
    }

    private List<String> listAfter(Target target, String steps) throws IOException {
        Suite.Source file = Fixtures.withSteps(steps);
        return save(runner(target).run(file, file.chosen().get(0)));
    }

    private List<String> save(CaseResult result) throws IOException {
        Path list = folder.resolve("known.txt");
        known.save(list, List.of(result), EnumSet.allOf(Protocol.class));
        known = KnownFailures.read(list);
        return Files.readAllLines(list);
    }
}
