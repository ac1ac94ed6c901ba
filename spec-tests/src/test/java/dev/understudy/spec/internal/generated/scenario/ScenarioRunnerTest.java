package dev.understudy.spec.internal.generated.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.FaultyWire;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Strictness;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ScenarioRunnerTest {
    private static final GeneratedCase COUNTING =
            caseOf(Scenario.of("SET k 1", "GET k"), Scenario.of("INCR k", "INCR k", "GET k"));
    /** Redis 7.0 prints the score with 17 digits, and later releases with as few as tell it apart. */
    private static final GeneratedCase SCORE = caseOf(Scenario.of("ZADD k 0.1 a", "ZSCORE k a", "ZCARD k"));

    @Test
    void eachScenarioStartsEmptyAndARightServerPasses() throws IOException {
        GeneratedCase moving = caseOf(
                Scenario.of("SET k 1", "MOVE k 1"),
                Scenario.of("SELECT 1", "INCR k"),
                Scenario.of("SET k 1 PX 1", "", "GET k"));
        List<Reply> replies = new CopyOnWriteArrayList<>();

        TargetResult result = Trials.run(moving, (command, redis) -> {
            Reply reply = redis.call(command);
            if (Arguments.is(command, 1, "k")
                    && (Arguments.is(command, 0, "incr") || Arguments.is(command, 0, "get"))) {
                replies.add(reply);
            }
            return reply;
        });

        assertThat(result.status()).isEqualTo(Status.PASSED);
        assertThat(replies).containsExactly(Reply.integer(1), Reply.Nil.BULK, Reply.integer(1), Reply.Nil.RESP3);
    }

    @Test
    void aDifferenceComesWithTheCommandsOfItsOwnScenario() throws IOException {
        TargetResult result = Trials.run(COUNTING, (command, redis) -> {
            Reply reply = redis.call(command);
            return reply.equals(Reply.bulk("2")) ? Reply.bulk("3") : reply;
        });

        assertThat(result.failures()).singleElement().satisfies(failure -> {
            assertThat(failure.step()).isEqualTo("GET k");
            assertThat(failure.history()).containsExactly("INCR k", "INCR k");
            assertThat(failure.protocols()).containsExactly(Protocol.values());
        });
    }

    @Test
    void aServerThatHangsUpFailsAtTheCommandThatWentUnanswered() throws IOException {
        TargetResult result = Trials.run(COUNTING, (command, redis) -> {
            if (Arguments.is(command, 0, "incr")) {
                throw new IOException("hangs up");
            }
            return redis.call(command);
        });

        assertThat(result.failures())
                .isNotEmpty()
                .allMatch(failure -> failure.detail().startsWith("no usable answer"));
    }

    @Test
    void aHangUpAfterANearDeadlineDependsOnTimingAndOneAfterAFarDeadlineDoesNot() throws IOException {
        FaultyServer.Fault hangsUp = (command, redis) -> {
            if (Arguments.is(command, 0, "strlen")) {
                throw new IOException("hangs up");
            }
            return redis.call(command);
        };

        assertThat(Trials.run(caseOf(Scenario.of("SET k 1 PX 900", "STRLEN k")), hangsUp)
                        .failures())
                .extracting(Failure::timing)
                .containsOnly(Timing.DEADLINES);
        assertThat(Trials.run(caseOf(Scenario.of("SET k 1 PX 90000", "STRLEN k")), hangsUp)
                        .failures())
                .extracting(Failure::timing)
                .containsOnlyNulls();
    }

    @Test
    void anXinfoThatIsWrongOnAnyStreamIsNotLaidToXaddButOneThatIsWrongOnlyAfterTheCaseIs() throws IOException {
        GeneratedCase adding = about("xadd", Scenario.of("XADD s 5-1 f v", "XGROUP CREATE s g 0", "XINFO GROUPS s"));
        for (boolean always : List.of(true, false)) {
            TargetResult result = Trials.run(adding, (command, redis) -> {
                Reply reply = redis.call(command);
                return Arguments.is(command, 0, "xinfo")
                                && reply instanceof Reply.Array
                                && (always || Arguments.is(command, 2, "s"))
                        ? Reply.array()
                        : reply;
            });

            assertThat(result.status()).isEqualTo(always ? Status.SKIPPED : Status.FAILED);
        }
    }

    @Test
    void aCopyThatSharesItsValueWithEveryWriteIsNotLaidToOneButOneThatSharesItWithThatAloneIs() throws IOException {
        GeneratedCase adding = about("sadd", Scenario.of("SADD k a", "COPY k k2", "SADD k2 b", "SCARD k"));
        for (boolean always : List.of(true, false)) {
            TargetResult result = Trials.run(adding, (command, redis) -> {
                String key = Arguments.word(command, 1);
                if (Arguments.is(command, 0, "sadd") && (always ? key.endsWith("2") : key.equals("k2"))) {
                    redis.call(Arguments.with(command, 1, Ascii.bytes(key.replace("2", ""))));
                }
                return redis.call(command);
            });

            assertThat(result.status()).isEqualTo(always ? Status.SKIPPED : Status.FAILED);
        }
    }

    @Test
    void aReadThatIsWrongWithoutTheCasesSubcommandIsNotLaidToIt() throws IOException {
        Scenario scenario = Scenario.of(
                "XGROUP CREATE k g 0 MKSTREAM", "XGROUP CREATECONSUMER k g c", "XREADGROUP GROUP g c STREAMS k >");
        for (String name : List.of("XGROUP CREATECONSUMER alone", "XGROUP CREATE alone")) {
            TargetResult result = Trials.run(
                    GeneratedCase.once(
                            "test/test", name, Set.of("xgroup"), trial -> ScenarioRunner.run(trial, List.of(scenario))),
                    (command, redis) -> {
                        Reply reply = redis.call(command);
                        return Arguments.is(command, 0, "xreadgroup") && reply instanceof Reply.Nil
                                ? Reply.integer(0)
                                : reply;
                    });

            assertThat(result.status()).isEqualTo(name.contains("CONSUMER") ? Status.SKIPPED : Status.FAILED);
        }
    }

    @Test
    void aCommandThatOnlySetsTheStageFailsNoCaseByBeingRefused() throws IOException {
        GeneratedCase onEachType = GeneratedCase.once(
                "test/test",
                "test",
                Set.of("exists"),
                trial -> ScenarioRunner.run(
                        trial,
                        List.of(
                                Scenario.of("XADD k 1-1 f v", "EXISTS k"),
                                Scenario.of("SADD k a", "EXISTS k", "TYPE k"))));
        FaultyServer.Fault poor = (command, redis) -> Arguments.is(command, 0, "xadd")
                ? new Reply.Err("ERR unknown command 'XADD'")
                : Arguments.is(command, 0, "type") ? Reply.bulk(Fields.text(redis.call(command))) : redis.call(command);

        assertThat(Trials.run(onEachType, poor))
                .extracting(TargetResult::status, TargetResult::note)
                .containsExactly(
                        Status.PASSED,
                        "1 of its 2 sequences were not judged in full: it needs XADD, which is not supported");
    }

    @Test
    void aSetUpThatIsRefusedIsNotSentAgainButWhatComesBeforeARefusalIsStillJudged() throws IOException {
        List<Scenario> scenarios = new ArrayList<>(Collections.nCopies(500, Scenario.of("XLEN k", "SCARD k")));
        scenarios.add(Scenario.of("SCARD wrong", "XLEN k"));
        AtomicInteger refusals = new AtomicInteger();

        TargetResult result = Trials.run(about("scard", scenarios.toArray(Scenario[]::new)), (command, redis) -> {
            if (Arguments.is(command, 0, "xlen")) {
                refusals.incrementAndGet();
                return new Reply.Err("ERR unknown command 'XLEN'");
            }
            return Arguments.is(command, 1, "wrong") ? Reply.integer(1) : redis.call(command);
        });

        assertThat(result.failures()).extracting(Failure::step).containsExactly("SCARD wrong");
        assertThat(refusals).hasValueLessThan(50);
    }

    @Test
    void aFaultOfScriptsAsSuchFailsNoCommandThatTheyCallButItsOwnFaultThereDoes() throws IOException {
        GeneratedCase scripted = about("scard", Scenario.of("EVAL 'return redis.call(unpack(ARGV))' 1 k SCARD k"));
        Reply broken = new Reply.Err("ERR attempt to call a nil value");

        assertThat(Trials.run(
                        scripted, (command, redis) -> Arguments.is(command, 0, "eval") ? broken : redis.call(command)))
                .extracting(TargetResult::status, TargetResult::note)
                .containsExactly(Status.SKIPPED, "needs EVAL, which has a fault of its own");
        assertThat(Trials.run(
                                scripted,
                                (command, redis) -> !Arguments.is(command, 0, "eval")
                                        ? redis.call(command)
                                        : Arguments.is(command, 4, "scard") ? Reply.integer(9) : broken)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void whatAnAbortedTransactionLeavesBehindIsNotLaidToTheNextCommand() throws IOException {
        Scenario aborted = Scenario.of("WATCH k", "SADD k a", "MULTI", "SCARD k", "EXEC");
        Scenario plain = Scenario.of("MULTI", "SCARD k", "EXEC");
        for (boolean always : List.of(true, false)) {
            ThreadLocal<Boolean> leftOver = ThreadLocal.withInitial(() -> false);
            ThreadLocal<Boolean> affected = ThreadLocal.withInitial(() -> always);
            TargetResult result = Trials.run(about("scard", aborted, plain), (command, redis) -> {
                Reply reply = redis.call(command);
                affected.set(affected.get() || Arguments.is(command, 0, "scard"));
                leftOver.set(leftOver.get()
                        || (affected.get() && Arguments.is(command, 0, "exec") && reply instanceof Reply.Nil));
                return leftOver.get() && reply instanceof Reply.Array ? Reply.array() : reply;
            });

            assertThat(result.status()).isEqualTo(always ? Status.PASSED : Status.FAILED);
        }
    }

    @Test
    void whatATransactionWithAnErrorLeavesBehindIsNotLaidToTheNextCommand() throws IOException {
        Scenario failing = Scenario.of("SET k a", "MULTI", "SCARD k", "EXEC");
        ThreadLocal<Boolean> leftOver = ThreadLocal.withInitial(() -> false);

        TargetResult result =
                Trials.run(about("scard", failing, Scenario.of("MULTI", "SCARD k", "EXEC")), (command, redis) -> {
                    Reply reply = redis.call(command);
                    if (!(reply instanceof Reply.Array results)) {
                        return reply;
                    }
                    boolean spoiled = leftOver.get();
                    leftOver.set(results.elements().stream().anyMatch(Reply.Err.class::isInstance));
                    return spoiled ? Reply.array() : reply;
                });

        assertThat(result.status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aReaderThatNestsItsReplyOtherwiseFailsOnlyItsOwnCase() throws IOException {
        Scenario scenario = Scenario.of("RPUSH k a", "LRANGE k 0 -1");
        FaultyServer.Fault nesting = (command, redis) -> {
            Reply reply = redis.call(command);
            return Arguments.is(command, 0, "lrange") && !Fields.elements(reply).isEmpty() ? Reply.array(reply) : reply;
        };

        assertThat(Trials.run(about("rpush", scenario), nesting).status()).isEqualTo(Status.SKIPPED);
        assertThat(Trials.run(about("lrange", scenario), nesting).status()).isEqualTo(Status.FAILED);
    }

    @Test
    void aReaderWithAWordBeforeItsErrorFailsOnlyItsOwnCaseButAnotherErrorCounts() throws IOException {
        Scenario scenario = Scenario.of("SADD k a", "STRLEN k");
        for (boolean whole : List.of(true, false)) {
            FaultyServer.Fault fault = (command, redis) -> {
                Reply reply = redis.call(command);
                return reply instanceof Reply.Err error && error.code().equals("WRONGTYPE")
                        ? new Reply.Err("ERR " + (whole ? error.text() : "no such key"))
                        : reply;
            };

            assertThat(Trials.run(about("sadd", scenario), fault).status())
                    .isEqualTo(whole ? Status.SKIPPED : Status.FAILED);
            assertThat(Trials.run(about("strlen", scenario), fault).status()).isEqualTo(Status.FAILED);
        }
    }

    @Test
    void aReaderThatAnswersTwiceFailsOnlyItsOwnCaseAndHidesNothing() throws IOException {
        Scenario[] scenarios = {Scenario.of("SET k a", "STRLEN k", "LLEN k"), Scenario.of("SET k 12345", "STRLEN k")};
        try (Target redis = BundledRedis.start();
                Target twice = new FaultyWire(
                        redis,
                        request -> request,
                        reply -> reply.replace("-WRONGTYPE", "-ERR\r\n-WRONGTYPE")
                                .replace(":5\r\n", ":6\r\n"))) {
            assertThat(Trials.run(about("strlen", scenarios), twice).failures())
                    .extracting(Failure::step)
                    .containsExactly("STRLEN k");
            assertThat(Trials.run(about("llen", scenarios), twice).failures())
                    .extracting(Failure::step)
                    .containsExactly("LLEN k");
        }
    }

    @Test
    void aReaderThatAnswersTwiceOnWhatTheCasesCommandWroteFailsNoOtherCase() throws IOException {
        Scenario scenario = Scenario.of("APPEND k a", "LLEN k");
        for (String twice : List.of("-WRONGTYPE", ":1\r\n")) {
            try (Target redis = BundledRedis.start();
                    Target faulty = new FaultyWire(
                            redis, request -> request, reply -> reply.replace(twice, "-ERR\r\n" + twice))) {
                assertThat(Trials.run(about("append", scenario), faulty).status())
                        .isEqualTo(twice.startsWith("-") ? Status.SKIPPED : Status.FAILED);
            }
        }
    }

    @Test
    void aSecondReplyWithinExecIsLaidToTheCommandThatWasQueued() throws IOException {
        Scenario scenario = Scenario.of("SET k a", "MULTI", "LLEN k", "EXEC");
        try (Target redis = BundledRedis.start();
                Target twice = new FaultyWire(
                        redis, request -> request, reply -> reply.replace("-WRONGTYPE", "-ERR\r\n-WRONGTYPE"))) {
            assertThat(Trials.run(about("llen", scenario), twice).failures())
                    .extracting(Failure::step)
                    .containsExactly("EXEC");
        }
    }

    @Test
    void aDifferenceThatNeedsAnEarlierScenarioIsReportedAndOneThatComesTwiceByChanceIsNot() throws IOException {
        GeneratedCase two = about("scard", Scenario.of("SADD k a"), Scenario.of("SCARD k"));
        for (int times : List.of(2, 3)) {
            AtomicBoolean stale = new AtomicBoolean();
            AtomicInteger wrong = new AtomicInteger();
            TargetResult result = Trials.run(two, (command, redis) -> {
                stale.compareAndSet(false, Arguments.is(command, 0, "sadd"));
                return Arguments.is(command, 0, "scard") && stale.getAndSet(false) && wrong.incrementAndGet() <= times
                        ? Reply.integer(1)
                        : redis.call(command);
            });

            assertThat(result.status()).isEqualTo(times == 2 ? Status.PASSED : Status.FAILED);
        }
    }

    @Test
    void aProtocolThatOutlivesItsScriptIsNotLaidToTheCommandThatWasCalled() throws IOException {
        Scenario[] scenarios = {
            Scenario.of("EVAL 'redis.setresp(3) return redis.call(unpack(ARGV))' 1 k SCARD k"),
            Scenario.of("SRANDMEMBER k", "SCARD k")
        };
        try (Target redis = BundledRedis.start()) {
            AtomicBoolean switched = new AtomicBoolean();

            Target leaking = new FaultyWire(
                    redis,
                    request -> {
                        switched.set(request.contains("setresp"));
                        return request;
                    },
                    reply -> switched.get() ? reply.replace("$-1\r\n", "_\r\n") : reply);
            try (leaking) {
                assertThat(Trials.run(about("srandmember", scenarios), leaking))
                        .extracting(TargetResult::status, TargetResult::note)
                        .containsExactly(
                                Status.PASSED,
                                "1 of its 2 sequences were not judged in full: it needs redis.setresp, which has a fault of its own");
                assertThat(Trials.run(about("eval", Scenario.of("EVAL 'redis.setresp(3) return nil' 0")), leaking)
                                .status())
                        .isEqualTo(Status.FAILED);
            }
        }
    }

    @Test
    void aSetrespWithoutEffectIsNotLaidToTheCommandThatWasCalledButThatOnesOwnFaultIs() throws IOException {
        GeneratedCase scripted = about(
                "hget", Scenario.of("EVAL 'redis.setresp(3) return type(redis.call(unpack(ARGV)))' 1 k HGET k f"));
        for (boolean always : List.of(true, false)) {
            TargetResult result = Trials.run(scripted, (command, redis) -> {
                if (Arguments.is(command, 0, "eval") && (always || Arguments.is(command, 4, "hget"))) {
                    command[1] = Ascii.bytes(Ascii.text(command[1]).replace("setresp(3)", "setresp(2)"));
                }
                return redis.call(command);
            });

            assertThat(result.status()).isEqualTo(always ? Status.SKIPPED : Status.FAILED);
        }
    }

    private static GeneratedCase about(String command, Scenario... scenarios) {
        return GeneratedCase.once(
                "test/test", "test", Set.of(command), trial -> ScenarioRunner.run(trial, List.of(scenarios)));
    }

    @Test
    void aReaderWithAFaultOfItsOwnFailsNoOtherCaseButWrongDataStillDoes() throws IOException {
        GeneratedCase appending = GeneratedCase.once(
                "test/append",
                "test",
                Set.of("append"),
                trial -> ScenarioRunner.run(
                        trial, List.of(Scenario.of("SET k a", "APPEND k b", "STRLEN k", "GETRANGE k 0 -1"))));
        FaultyServer.Fault badReader =
                (command, redis) -> Arguments.is(command, 0, "strlen") ? Reply.integer(7) : redis.call(command);

        assertThat(Trials.run(appending, badReader))
                .extracting(TargetResult::status, TargetResult::note)
                .containsExactly(Status.SKIPPED, "needs STRLEN, which has a fault of its own");
        assertThat(Trials.run(
                                appending,
                                (command, redis) -> Arguments.is(command, 0, "append")
                                        ? redis.call("APPEND", "k", "c")
                                        : badReader.answer(command, redis))
                        .failures())
                .extracting(failure -> failure.cause().words())
                .containsExactly("APPEND: leaves wrong data");
    }

    @Test
    void anAbortAfterAWriteThatChangedNothingIsAQuirkButOneAfterAReadIsNot() throws IOException {
        for (String command : List.of("SREM", "SISMEMBER")) {
            GeneratedCase watching = GeneratedCase.once(
                    "test/test",
                    "test",
                    Set.of(command.toLowerCase(Locale.ROOT)),
                    trial -> ScenarioRunner.run(
                            trial, List.of(Scenario.of("WATCH k", command + " k a", "MULTI", "PING", "EXEC"))));

            AtomicBoolean touched = new AtomicBoolean();
            TargetResult result = Trials.run(watching, (sent, redis) -> {
                Reply reply = redis.call(sent);
                touched.compareAndSet(false, Ascii.text(sent[0]).equals(command));
                return Arguments.is(sent, 0, "exec") && touched.getAndSet(false) ? Reply.Nil.ARRAY : reply;
            });

            assertThat(result.statusAt(Strictness.CORE))
                    .isEqualTo(command.equals("SREM") ? Status.PASSED : Status.FAILED);
        }
    }

    @Test
    void aCommandThatIsAnsweredTwiceIsTheOneFailure() throws IOException {
        TargetResult result = Trials.run(
                COUNTING,
                (command, redis) ->
                        Arguments.is(command, 0, "set") && Arguments.is(command, 1, "k") && redis.call(command) != null
                                ? new Reply.Status("OK\r\n+OK")
                                : redis.call(command));

        assertThat(result.failures()).extracting(Failure::step).containsExactly("SET k 1");
    }

    @Test
    void wordingDoesNotEndTheSearchForAWrongValue() throws IOException {
        GeneratedCase many = caseOf(Scenario.of("GET", "SET", "INCR", "DECR", "LPOP", "SADD", "STRLEN k"));

        TargetResult result = Trials.run(
                many,
                (command, redis) -> command.length == 1 && redis.call(command) instanceof Reply.Err
                        ? new Reply.Err("ERR no")
                        : Arguments.is(command, 0, "strlen") ? Reply.integer(1) : redis.call(command));

        assertThat(result.statusAt(Strictness.CORE)).isEqualTo(Status.FAILED);
    }

    @Test
    void aTargetMayAnswerAsTheReleaseThatItClaims() {
        try (Target later = TargetSpec.parse("engine:redis-7.2").start()) {
            TargetResult result = Trials.run(SCORE, later);

            assertThat(result.status()).isEqualTo(Status.PASSED);
            assertThat(result.note()).isEqualTo("1 of its sequences differ from the reference as redis-7.2 does");
        }
    }

    @Test
    void aLaterReleaseExcusesNoOtherDifferenceInTheSameScenario() throws IOException {
        try (Target later = TargetSpec.parse("engine:redis-7.2").start();
                Target faulty = new FaultyServer(
                        later,
                        (command, redis) ->
                                Arguments.is(command, 0, "zcard") ? Reply.integer(2) : redis.call(command))) {
            assertThat(Trials.run(SCORE, faulty).failures())
                    .extracting(Failure::step)
                    .containsOnly("ZCARD k");
        }
    }

    @Test
    void aTargetIsNotExcusedByAReleaseThatItDoesNotClaim() throws IOException {
        TargetResult result = Trials.run(
                SCORE,
                (command, redis) -> Arguments.is(command, 0, "zscore") ? new Reply.Real("0.1") : redis.call(command));

        assertThat(result.status()).isEqualTo(Status.FAILED);
    }

    private static GeneratedCase caseOf(Scenario... scenarios) {
        return GeneratedCase.inEachProtocol(
                "test/test", "test", Set.of(), trial -> ScenarioRunner.run(trial, List.of(scenarios)));
    }
}
