package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each excuse stands beside a fault that is just outside it. */
class CauseTest extends CheckRig {
    private static final String NOT_A_NUMBER =
            "- {run: INCRBY k x, error: ERR value is not an integer or out of range%s}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''             | -ERR no number     | WORDING | PASSED, FAILED, FAILED
            ''             | -no number         | WORDING | PASSED, FAILED, FAILED
            ''             | -NOTINT no number  | REPLY   | FAILED, FAILED, FAILED
            ''             | +OK                | REPLY   | FAILED, FAILED, FAILED
            , quirk: error | -WRONGTYPE a list  | QUIRK   | PASSED, PASSED, FAILED
            , quirk: error | +OK                | REPLY   | FAILED, FAILED, FAILED
            , quirk: error | -ERR unknown command | MISSING | FAILED, FAILED, FAILED
            , quirk: reply | +OK                | QUIRK   | PASSED, PASSED, FAILED
            """)
    void aDifferenceFailsFromItsLevelOn(String mark, String answer, Cause.Kind kind, String statuses)
            throws IOException {
        Reply reply = answer.startsWith("-") ? new Reply.Err(answer.substring(1)) : Reply.OK;

        TargetResult result = run(runner(answering("incrby", reply)), NOT_A_NUMBER.formatted(mark));

        assertThat(result.failures().get(0).cause().kind()).isEqualTo(kind);
        assertThat(Stream.of(Strictness.values()).map(result::statusAt).toList())
                .hasToString("[" + statuses + "]");
    }

    @Test
    void anErrorWhereNoneIsDueIsNoQuestionOfWhichError() throws IOException {
        TargetResult result =
                run(runner(answering("incr", new Reply.Err("ERR no"))), "- {run: INCR k, reply: 1, quirk: error}");

        assertThat(result.statusAt(Strictness.CORE)).isEqualTo(Status.FAILED);
    }

    @Test
    void wordingHidesNeitherALaterReplyNorTheDataLeft() throws IOException {
        strictness = Strictness.CORE;
        Runner runner = runner(faulty((command, redis) -> Arguments.is(command, 0, "incrby")
                ? new Reply.Err("ERR no")
                : Arguments.is(command, 0, "append") ? redis.call("APPEND", "k", "b") : redis.call(command)));
        String wording = NOT_A_NUMBER.formatted("") + "\n";

        assertThat(run(runner, wording).status()).isEqualTo(Status.PASSED);
        assertThat(causes(run(runner, wording + "- {run: APPEND k aa, reply: 2}")))
                .containsExactly("REPLY APPEND: a wrong value");
        assertThat(causes(run(runner, wording + "- {run: APPEND k a, reply: 1}")))
                .containsExactly("DATA APPEND: leaves wrong data");
    }

    @Test
    void whatFollowsFromAToleratedQuirkNeitherFailsNorPassesButAnotherKeyIsStillJudged() throws IOException {
        strictness = Strictness.CORE;
        Runner runner = runner(faulty((command, redis) -> Arguments.is(command, 0, "incrbyfloat")
                ? new Reply.Err("ERR no")
                : Arguments.is(command, 0, "llen") ? Reply.integer(7) : redis.call(command)));
        String quirk = "- {run: INCRBYFLOAT k 0x10, reply: '16', quirk: reply}\n";

        assertSkipped(
                run(runner, quirk + "- {run: GET k, reply: '16'}"),
                "a difference that this strictness tolerates changed its data");
        assertThat(causes(run(runner, quirk + "- {run: LLEN other, reply: 0}")))
                .containsExactly("REPLY LLEN: a wrong value");
    }

    @Test
    void setUpMayAnswerInAnotherShapeButNotWithAnotherValue() throws IOException {
        Suite.Source file = Fixtures.of("setup: [INCR k]\ncases: [{name: c, steps: [{run: PING, status: PONG}]}]");
        for (Reply reply : List.of(Reply.bulk("1"), Reply.integer(2))) {
            Runner runner = runner(faulty((command, redis) ->
                    Arguments.is(command, 0, "incr") && redis.call(command) != null ? reply : redis.call(command)));

            assertThat(runner.run(file, file.chosen().get(0))
                            .targetResults()
                            .get(0)
                            .status())
                    .isEqualTo(reply instanceof Reply.Bulk ? Status.PASSED : Status.FAILED);
        }
    }

    @Test
    void aReadThatShowsWhatAWriteLeftIsLaidToTheWrite() throws IOException {
        Runner runner = runner(answering("setrange", Reply.integer(1)));

        assertThat(causes(run(runner, "setrange.yaml", "- {run: SETRANGE k 0 a, reply: 1}\n- {run: GET k, reply: a}")))
                .containsExactly("DATA SETRANGE: leaves wrong data");
    }

    @ParameterizedTest
    @CsvSource({"3.0, QUIRK", "3e0, QUIRK", "3.0000001, REPLY"})
    void onlyTheSpellingOfAScoreIsAQuirk(String score, Cause.Kind kind) throws IOException {
        Runner runner = runner(answering("zscore", new Reply.Real(score)));

        TargetResult result = run(runner, "- {run: ZADD k 3 a, reply: 1}\n- {run: ZSCORE k a, double: 3}");

        assertThat(result.failures())
                .isNotEmpty()
                .allMatch(failure -> failure.cause().kind() == kind);
    }

    @ParameterizedTest
    @CsvSource({
        "pfcount, PFADD k a b c, 4, QUIRK",
        "pfcount, PFADD k a b c, 5, REPLY",
        "strlen, SETRANGE k 2 a, 4, REPLY"
    })
    void onlyAnEstimateWithinTheFixturesRangeIsAQuirk(String read, String write, int given, Cause.Kind kind)
            throws IOException {
        Runner runner = runner(answering(read, Reply.integer(given)));

        TargetResult result =
                run(runner, "- {run: %s, between: [1, 3]}\n- {run: %s k, between: [2, 4]}".formatted(write, read));

        assertThat(result.failures())
                .isNotEmpty()
                .allMatch(failure -> failure.cause().kind() == kind);
    }

    @ParameterizedTest
    @CsvSource({"ERR NX is not supported, MISSING", "ERR < not supported between instances of int and str, REPLY"})
    void anErrorOfPythonsOwnIsNoMissingOption(String error, Cause.Kind kind) throws IOException {
        TargetResult result = run(runner(answering("zadd", new Reply.Err(error))), "- {run: ZADD k NX 3 a, reply: 1}");

        assertThat(result.failures())
                .isNotEmpty()
                .allMatch(failure -> failure.cause().kind() == kind);
    }

    @Test
    void theToleranceOfACoordinateAndOfANullIsNarrow() {
        assertThat(Notation.aloneDiffers(Family.GEO, Reply.bulk("13.36138933897018433"), Reply.bulk("13.361389")))
                .isTrue();
        assertThat(Notation.aloneDiffers(Family.GEO, Reply.bulk("13.36138933897018433"), Reply.bulk("13.36138")))
                .isFalse();
        assertThat(Notation.aloneDiffers(Family.STRING, Reply.bulk("3"), Reply.bulk("3.0")))
                .isFalse();
        assertThat(Notation.aloneDiffers(Family.LIST, Reply.Nil.ARRAY, Reply.Nil.BULK))
                .isTrue();
        assertThat(Notation.aloneDiffers(Family.LIST, Reply.Nil.RESP3, Reply.Nil.BULK))
                .isFalse();
        assertThat(Notation.aloneDiffers(Family.LIST, Reply.Nil.ARRAY, Reply.array()))
                .isFalse();
    }

    @Test
    void aDistanceMayRoundApartAndPlacesMayComeInAnyOrderUnlessOneIsAskedFor() {
        assertThat(Notation.aloneDiffers(Family.GEO, Reply.bulk("106154.8789"), Reply.bulk("106154.8788")))
                .isTrue();
        assertThat(Notation.aloneDiffers(Family.GEO, Reply.bulk("106154.8789"), Reply.bulk("106154.8787")))
                .isFalse();

        String search = "GEORADIUS k 0 0 9 km WITHCOORD";
        Reply wanted = Reply.array(place("a", "1.00000002"), place("b", "2.00000002"));
        Reply swapped = Reply.array(place("b", "2.000000"), place("a", "1.000000"));
        Reply mixedUp = Reply.array(place("b", "1.000000"), place("a", "2.000000"));
        assertThat(Notation.aloneDiffers(CliQuoting.split(search), wanted, swapped))
                .isTrue();
        assertThat(Notation.aloneDiffers(CliQuoting.split(search), wanted, mixedUp))
                .isFalse();
        assertThat(Notation.aloneDiffers(CliQuoting.split(search + " ASC"), wanted, swapped))
                .isFalse();
    }

    private static Reply place(String name, String degrees) {
        return Reply.array(Reply.bulk(name), Reply.array(Reply.bulk(degrees), Reply.bulk(degrees)));
    }

    @Test
    void anEncodingIsAQuirkUnlessAskingForItBreaksTheConnection() throws IOException {
        String steps = "- {run: SET k 1, status: OK}\n- {run: OBJECT ENCODING k, reply: int}";
        Runner other = runner(faulty(
                (command, redis) -> Arguments.is(command, 0, "object") ? Reply.bulk("raw") : redis.call(command)));
        assertThat(causes(run(other, steps))).containsExactly("QUIRK OBJECT ENCODING: a wrong value");

        Runner closing = runner(faulty((command, redis) -> {
            if (Arguments.is(command, 0, "object")) {
                throw new IOException();
            }
            return redis.call(command);
        }));
        assertThat(causes(run(closing, steps))).containsExactly("CRASH OBJECT ENCODING: the connection is closed");
    }

    @Test
    void howAHyperLogLogIsStoredIsAQuirkButLosingItIsNot() throws IOException {
        String steps = "- {run: PFADD k a, reply: 1}";
        Runner own = runner(faulty((command, redis) ->
                Arguments.is(command, 0, "pfadd") ? redis.call("SADD", "k", "a") : redis.call(command)));

        assertThat(causes(run(own, steps))).containsExactly("QUIRK PFADD: leaves wrong data");
        assertThat(causes(run(runner(answering("pfadd", Reply.integer(1))), steps)))
                .containsExactly("DATA PFADD: leaves no key where there should be one");
    }
}
