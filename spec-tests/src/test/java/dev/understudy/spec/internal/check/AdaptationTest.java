package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.FaultyWire;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.generated.combinations.Combinations;
import dev.understudy.spec.internal.generated.dialogue.DialogueCases;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import dev.understudy.spec.internal.generated.wire.WireCases;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Servers that lack or forbid what many cases need. */
class AdaptationTest extends CheckRig {
    private static final String STARTS_EMPTY = "- {run: INCR k, reply: 1}\n";
    private static final String WRONG = "- {run: INCR k, reply: 2}\n";

    @Test
    void aTypeInABulkStringFailsOnlyWhereACaseAsksForIt() throws IOException {
        Runner runner = runner(faulty((command, redis) -> Arguments.is(command, 0, "type")
                ? Reply.bulk(Fields.text(redis.call(command)))
                : Arguments.is(command, 0, "decr") ? Reply.integer(-1) : redis.call(command)));

        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        for (String file :
                List.of("mine.yaml", "fixtures/commands/generic/type.yaml", "fixtures/commands/generic/del.yaml")) {
            assertThat(run(runner, file, "- {run: TYPE k, status: none}").status())
                    .isEqualTo(file.endsWith("del.yaml") ? Status.PASSED : Status.FAILED);
        }
        assertThat(run(runner, "fixtures/del.yaml", "- {run: TYPE k, status: list}")
                        .status())
                .isEqualTo(Status.FAILED);
        assertThat(causes(run(runner, "- {run: DECR k, reply: -1}")))
                .containsExactly("DATA DECR: leaves no key where there should be one");
    }

    @Test
    void aServerThatCannotShowAStreamIsStillHeldToHavingIt() throws IOException {
        Runner runner = runner(faulty((command, redis) -> Arguments.is(command, 0, "xinfo")
                ? Reply.array(Reply.bulk("length"), Reply.integer(1))
                : Arguments.is(command, 1, "lost") && Arguments.is(command, 0, "xadd")
                        ? Reply.bulk("1-1")
                        : redis.call(command)));

        assertThat(notes).singleElement().asString().contains("the streams that a case leaves are not compared");
        assertThat(run(runner, "- {run: XADD k 1-1 f v, reply: 1-1}").status()).isEqualTo(Status.PASSED);
        assertThat(run(runner, "- {run: XADD lost 1-1 f v, reply: 1-1}").status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void withoutHelloAndConfigTheirOwnCasesFailAndTheOthersSayWhatTheyNeed() {
        Runner runner = runner(open(BundledRedis.start(
                "--rename-command", "HELLO", "", "--rename-command", "CONFIG", "", "--databases", "1")));
        String config = "- {run: CONFIG SET notify-keyspace-events KEA, status: OK}\n";

        assertThat(notes).hasSize(2).first().asString().contains("nothing runs in RESP3");
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertSkipped(run(runner, config + STARTS_EMPTY), "needs CONFIG, which is not supported");
        assertSkipped(run(runner, "- {run: SELECT 1, status: OK}"), "needs more databases");
        assertThat(causes(run(runner, "config.yaml", config))).containsExactly("MISSING CONFIG: not supported");
        assertThat(run(runner(open(BundledRedis.start("--rename-command", "CONFIG", "")), null), WRONG + config)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aLackingDataCommandFailsUnlessOnlySupportedOnesAreAskedFor() throws IOException {
        Target lacking = faulty(
                (command, redis) -> Arguments.is(command, 0, "lpos") || Arguments.is(command, 0, "understudyprobe")
                        ? new Reply.Err("ERR we have not got round to " + Ascii.text(command[0]))
                        : Arguments.is(command, 0, "llen") ? new Reply.Err("ERR we have a bug") : redis.call(command));
        String steps = STARTS_EMPTY + "- {run: LPOS l a, reply: null}";
        assertThat(causes(run(runner(lacking), steps))).containsExactly("MISSING LPOS: not supported");

        assertSkipped(run(runner(lacking), "fixtures/incr.yaml", steps), "needs LPOS, which is not supported");
        for (String file : List.of("fixtures/lpos.yaml", "fixtures/sizes.yaml", "incr.yaml")) {
            assertThat(run(runner(lacking), file, steps).status()).isEqualTo(Status.FAILED);
        }

        onlySupported = true;
        Runner runner = runner(lacking);
        assertSkipped(run(runner, steps), "needs LPOS, which is not supported");
        assertThat(run(runner, "- {run: LLEN l, reply: 0}").status()).isEqualTo(Status.FAILED);
    }

    @ParameterizedTest
    @CsvSource({
        "-flushall, FLUSHDB is used",
        "-@admin -@dangerous, listed with SCAN",
        "-flushall -flushdb -scan, listed with KEYS",
        "-@dangerous -scan, each case names"
    })
    void aUserWhoMayNotFlushGetsAnEmptyServerAllTheSame(String rules, String note) throws IOException {
        Runner runner = runner(asUserWith(rules));

        assertThat(notes).anyMatch(line -> line.contains(note));
        for (int i = 0; i < 2; i++) {
            assertThat(run(runner, STARTS_EMPTY + "- {run: SELECT 3, status: OK}\n" + STARTS_EMPTY)
                            .status())
                    .isEqualTo(Status.PASSED);
        }
        assertSkipped(
                run(runner, "flushall.yaml", "- {run: FLUSHALL, status: OK}"),
                "needs FLUSHALL, which is not permitted");
        assertSkipped(
                run(runner, "- {run: AUTH nobody, error: {matches: without any password}}"),
                "needs a server without a login");
    }

    @Test
    void aCommandThatIsForbiddenIsSoInAScriptToo() throws IOException {
        Runner runner = runner(asUserWith("-keys"));

        assertThat(Combinations.cases().stream()
                        .filter(each -> each.name().equals("KEYS called by a script"))
                        .map(each -> runner.run(each).targetResults().get(0).status()))
                .containsExactly(Status.SKIPPED);
    }

    @Test
    void aServerThatCannotBeEmptiedAtAllIsRefused() throws IOException {
        Target target = asUserWith("-@dangerous -del");

        assertThatThrownBy(() -> runner(target))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("cannot empty the server");
    }

    @Test
    void aFlushThatOnlySaysOkIsNotReliedOn() throws IOException {
        Runner runner = runner(
                faulty((command, redis) -> Arguments.is(command, 0, "flushall") ? Reply.OK : redis.call(command)));

        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
    }

    @Test
    void aProxyThatHangsUpOnWhatItLacksIsCheckedOnWhatItHas() throws IOException {
        Set<String> has = Set.of("ping", "set", "get", "del", "incr", "decr");
        Runner runner = runner(faulty((command, redis) -> {
            if (!has.contains(Arguments.word(command, 0))
                    || (command.length == 1) != Arguments.is(command, 0, "ping")) {
                throw new IOException();
            }
            return Arguments.is(command, 0, "decr") ? Reply.integer(0) : redis.call(command);
        }));

        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertThat(causes(run(runner, STARTS_EMPTY + "- {run: LLEN l, reply: 0}")))
                .containsExactly("MISSING LLEN: not supported");
        assertThat(causes(run(runner, "- {run: GET, any: error}")))
                .containsExactly("REPLY hangs up instead of answering with an error");
        assertSkipped(
                runner.run(GeneratedCase.once(
                                "test/test",
                                "test",
                                Set.of("copy"),
                                trial -> ScenarioRunner.run(trial, List.of(Scenario.of("COPY a b DB 1")))))
                        .targetResults()
                        .get(0),
                "needs more databases");
        assertThat(causes(run(runner, "- {run: DECR k, reply: -1}"))).containsExactly("REPLY DECR: a wrong value");
    }

    @Test
    void aHangUpInTheMiddleOfAPipelineIsLaidToItsCommandAndHidesNothing() throws IOException {
        Runner runner = runner(faulty((command, redis) -> {
            if (Set.of("understudyprobe", "llen").contains(Arguments.word(command, 0))) {
                throw new IOException();
            }
            Reply reply = redis.call(command);
            return Arguments.is(command, 0, "incr") && reply.equals(Reply.integer(3)) ? Reply.integer(4) : reply;
        }));
        Scenario cutOff = Scenario.of("INCR k", "INCR k", "LLEN l", "INCR k");
        List<Scenario> scenarios = List.of(cutOff, cutOff, Scenario.of("INCR j", "INCR j", "INCR j"));

        TargetResult result = runner.run(GeneratedCase.once(
                        "test/test", "test", Set.of("incr"), trial -> ScenarioRunner.run(trial, scenarios)))
                .targetResults()
                .get(0);

        assertThat(result.failures()).extracting(Failure::step).containsExactly("INCR j");
        assertThat(result.note()).endsWith("it needs LLEN, on which the server hangs up");
    }

    @Test
    void nothingMoreIsAwaitedOfACommandThatIsRefused() throws IOException {
        timeout = Duration.ofDays(1);
        Runner runner = runner(answering("subscribe", new Reply.Err("ERR unknown command 'SUBSCRIBE'")));

        assertThat(causes(run(
                        runner,
                        "- {run: SUBSCRIBE k j, replies: [{push: [subscribe, k, 1]}, {push: [subscribe, j, 2]}]}")))
                .containsExactly("MISSING SUBSCRIBE: not supported");
    }

    @Test
    void aServerThatClosesAfterAnErrorIsStillJudgedOnWhatFollows() throws IOException {
        ThreadLocal<Boolean> failed = ThreadLocal.withInitial(() -> false);
        Runner runner = runner(faulty((command, redis) -> {
            if (failed.get()) {
                throw new IOException();
            }
            Reply reply = Arguments.is(command, 0, "decr")
                    ? Reply.integer(0)
                    : Set.of("info", "memory", "llen").contains(Arguments.word(command, 0))
                            ? new Reply.Err("ERR no")
                            : Arguments.is(command, 0, "sadd") ? Reply.integer(1) : redis.call(command);
            failed.set(reply instanceof Reply.Err);
            return reply;
        }));
        String error = "- {run: GET, any: error}\n";

        assertThat(run(runner, error + STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertThat(causes(run(runner, error + "- {run: DECR k, reply: -1}")))
                .containsExactly("REPLY DECR: a wrong value");
        assertThat(causes(run(runner, "- {run: HSET h f v, reply: 1}\n- {run: SADD k a, reply: 1}")))
                .containsExactly("DATA SADD: leaves no key where there should be one");
        List<Scenario> scenarios =
                List.of(Scenario.of("INCR k", "GET", "INCR k", "GET k"), Scenario.of("INCR k", "LLEN l", "INCR k"));
        assertThat(runner.run(GeneratedCase.once(
                                "test/test", "test", Set.of("llen"), trial -> ScenarioRunner.run(trial, scenarios)))
                        .targetResults()
                        .get(0)
                        .failures())
                .extracting(Failure::step)
                .containsExactly("LLEN l");
        assertSkipped(
                run(runner, "- {run: SELECT 1, status: OK}\n" + error + STARTS_EMPTY),
                "needs a connection that outlives an error");
        assertThat(WireCases.all().stream()
                        .filter(each -> each.name().equals("an error leaves the connection open"))
                        .map(each -> runner.run(each).targetResults().get(0).status()))
                .containsExactly(Status.FAILED);
    }

    @Test
    void valuesInStatusesFailOnlyWhereACaseIsAboutTheCommand() throws IOException {
        Runner runner = runner(faulty((command, redis) -> {
            Reply reply = redis.call(command);
            return reply instanceof Reply.Bulk bulk && !bulk.text().contains("\n")
                    ? new Reply.Status(bulk.text())
                    : reply;
        }));
        String steps = "- {run: APPEND k a, reply: 1}\n- {run: GET k, reply: a}";

        assertThat(run(runner, "fixtures/append.yaml", steps).status()).isEqualTo(Status.PASSED);
        assertThat(run(runner, "fixtures/get.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(runner, "mine.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(runner(answering("get", new Reply.Status("a"))), "fixtures/append.yaml", steps)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aStatusInABulkStringWithinExecIsOverlookedOnlyOnAServerThatMixesThemUp() throws IOException {
        String steps =
                "- {run: MULTI, status: OK}\n- {run: SET k v, status: QUEUED}\n- {run: EXEC, reply: [{status: OK}]}";
        for (boolean mixesUp : List.of(true, false)) {
            Runner runner = runner(faulty((command, redis) -> {
                Reply reply = redis.call(command);
                return Arguments.is(command, 0, "exec")
                        ? Reply.array(Reply.bulk("OK"))
                        : mixesUp && Arguments.is(command, 0, "ping") ? new Reply.Status(Fields.text(reply)) : reply;
            }));

            assertThat(run(runner, "fixtures/set.yaml", steps).status())
                    .isEqualTo(mixesUp ? Status.PASSED : Status.FAILED);
            assertThat(run(runner, "fixtures/exec.yaml", steps).status()).isEqualTo(Status.FAILED);
        }
    }

    @Test
    void aServerThatSpeaksResp3UnaskedFailsOneCaseAndIsJudgedInResp3() throws IOException {
        Runner runner = runner(open(new FaultyWire(
                sound,
                request -> request,
                reply -> reply.replace("$-1\r\n", "_\r\n").replace(":7\r\n", ":8\r\n"))));

        assertThat(run(runner, "- {run: GET k, reply: null}").status()).isEqualTo(Status.PASSED);
        assertThat(run(runner, "- {run: INCRBY k 7, reply: 7}").failures())
                .extracting(Failure::protocols)
                .containsExactly(List.of(Protocol.RESP3));
        assertThat(WireCases.all().stream()
                        .filter(each -> each.file().endsWith("wire/protocol"))
                        .map(each -> runner.run(each).targetResults().get(0).status()))
                .containsExactly(Status.FAILED);
    }

    @Test
    void setsInArraysFailOnlyTheCommandsOwnCasesOnAServerThatAlwaysSendsThem() throws IOException {
        Runner runner = runner(faulty((command, redis) -> {
            Reply reply = redis.call(command);
            return reply instanceof Reply.Set set ? new Reply.Array(set.elements()) : reply;
        }));
        String steps = "- {run: SADD k a, reply: 1}\n- {run: SMEMBERS k, set: [a]}";

        assertThat(run(runner, "fixtures/sadd.yaml", steps).status()).isEqualTo(Status.PASSED);
        assertThat(run(runner, "fixtures/smembers.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(runner(answering("smembers", Reply.array(Reply.bulk("a")))), "fixtures/sizes.yaml", steps)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aReaderThatNestsItsReplyOtherwiseFailsNoFileAboutAnotherCommandButAWrongValueDoes() throws IOException {
        String steps = "- {run: RPUSH k a, reply: 1}\n- {run: LRANGE k 0 -1, reply: [a]}";
        Runner nesting = runner(answering("lrange", Reply.array(Reply.array(Reply.bulk("a")))));
        Runner wrong = runner(answering("lrange", Reply.array(Reply.array(Reply.bulk("b")))));

        assertSkipped(
                run(nesting, "fixtures/rpush.yaml", steps), "needs LRANGE, which gives its values in another shape");
        assertThat(run(nesting, "fixtures/lrange.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(nesting, "fixtures/sizes.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(wrong, "fixtures/rpush.yaml", steps).status()).isEqualTo(Status.FAILED);
    }

    @Test
    void wrongDataThatTheSetUpLeftIsNotLaidToTheCaseButWhatItsReadSpoiledIs() throws IOException {
        String steps = "- {run: SET k a, status: OK}\n- {run: TOUCH k, reply: 1}";
        for (String culprit : List.of("set", "touch")) {
            Runner runner = runner(faulty((command, redis) -> {
                Reply reply = redis.call(command);
                if (Arguments.is(command, 0, culprit) && Arguments.is(command, 1, "k")) {
                    redis.call("SET", "k", "b");
                }
                return reply;
            }));

            assertThat(run(runner, "fixtures/touch.yaml", steps).status())
                    .isEqualTo(culprit.equals("set") ? Status.SKIPPED : Status.FAILED);
            assertThat(run(runner, "fixtures/" + culprit + ".yaml", steps).status())
                    .isEqualTo(Status.FAILED);
            assertThat(run(runner, "touch.yaml", steps).status()).isEqualTo(Status.FAILED);
        }
    }

    @Test
    void wrongDataThatTheSetUpLeftIsNotLaidToACaseThatAlsoMiswordsAnError() throws IOException {
        Runner runner = runner(faulty((command, redis) -> Arguments.is(command, 0, "llen")
                ? new Reply.Err("WRONGTYPE no list")
                : Arguments.is(command, 0, "mset") ? redis.call("MSET", "k", "b") : redis.call(command)));
        String steps =
                "- {run: MSET k a, status: OK}\n- {run: LLEN k, error: WRONGTYPE Operation against a key holding the wrong kind of value}";

        assertThat(causes(run(runner, "fixtures/llen.yaml", steps)))
                .singleElement()
                .asString()
                .startsWith("WORDING");
    }

    @Test
    void pushesInArraysFailOnlyTheCasesAboutSubscribing() throws IOException {
        String steps = "- {run: SUBSCRIBE k, replies: [{push: [subscribe, k, 1]}]}";
        Reply[] words = {Reply.bulk("subscribe"), Reply.bulk("k"), Reply.integer(1)};
        Runner runner = runner(answering("subscribe", Reply.array(words)));

        assertSkipped(run(runner, "fixtures/lpop.yaml", steps), "needs pushes, which come as arrays");
        assertThat(run(runner, "fixtures/subscribe.yaml", steps).status()).isEqualTo(Status.FAILED);
        words[2] = Reply.integer(2);
        assertThat(run(runner(answering("subscribe", Reply.array(words))), "fixtures/lpop.yaml", steps)
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aPongInABulkStringFailsOnlyTheCasesOfPing() throws IOException {
        Runner runner = runner(faulty(
                (command, redis) -> Arguments.is(command, 0, "ping") ? Reply.bulk("PONG") : redis.call(command)));

        assertThat(DialogueCases.all().stream()
                        .filter(each -> each.name().startsWith("a watch ends with UNWATCH"))
                        .map(each -> runner.run(each).targetResults().get(0).status()))
                .containsExactly(Status.PASSED);
        assertThat(run(runner, "fixtures/quit.yaml", "- {run: PING, status: PONG}")
                        .status())
                .isEqualTo(Status.PASSED);
        assertThat(run(runner, "fixtures/ping.yaml", "- {run: PING, status: PONG}")
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void aServerThatIgnoresAHangUpFailsOneCaseAndIsLeftWithResets() throws IOException {
        timeout = Duration.ofSeconds(1);
        FaultyServer deaf = open(new FaultyServer(sound, (command, redis) -> redis.call(command)));
        deaf.ignoreHangUps();
        Runner runner = runner(deaf);

        assertThat(run(runner, "- {run: PING, client: a, status: PONG}\n- {close: a}")
                        .status())
                .isEqualTo(Status.PASSED);
        assertThat(deaf.hangUpsIgnored()).isOne();
        assertThat(WireCases.all().stream()
                        .filter(each -> each.name().equals("a connection ends when its client has closed it"))
                        .map(each -> runner.run(each).targetResults().get(0).status()))
                .containsExactly(Status.FAILED);
    }

    @Test
    void aCaseIsSkippedWhereAclIsForbiddenAndFailsWhereItsOwnUserIsWronglyDenied() throws IOException {
        String steps = """
        - {run: ACL SETUSER eve on nopass +echo, status: OK}
        - {run: AUTH eve x, client: eve, status: OK}
        - {run: ECHO hi, client: eve, reply: hi}
        """;

        assertSkipped(run(runner(asUserWith("-acl")), steps), "needs ACL SETUSER, which is not permitted");

        Runner denying =
                runner(faulty((command, redis) -> Arguments.is(command, 0, "echo") && Arguments.is(command, 1, "hi")
                        ? new Reply.Err("NOPERM no")
                        : redis.call(command)));
        assertThat(run(denying, steps).status()).isEqualTo(Status.FAILED);
    }

    private Target asUserWith(String rules) throws IOException {
        BundledRedis redis = open(BundledRedis.start("--requirepass", "admin"));
        try (RespConnection admin = redis.endpoint().connect(Protocol.RESP2, timeout)) {
            assertThat(admin.call(CliQuoting.split("ACL SETUSER app on >pw ~* &* +@all " + rules)))
                    .isEqualTo(Reply.OK);
        }
        return TargetSpec.parse("redis://app:pw@" + redis.endpoint().address()).start();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void xpendingOnADeletedKeyFailsTheCaseOfDelOnlyIfItIsRightOnOtherMissingKeys(boolean always) throws IOException {
        Runner runner = runner(faulty(
                (command, redis) -> Arguments.is(command, 0, "xpending") && (always || Arguments.is(command, 1, "k"))
                        ? Reply.array()
                        : redis.call(command)));
        String steps = "- {run: DEL k, reply: 0}\n- {run: XPENDING k g - + 10, any: error}";

        assertThat(run(runner, "fixtures/del.yaml", steps).status()).isEqualTo(always ? Status.SKIPPED : Status.FAILED);
        assertThat(run(runner, "fixtures/xpending.yaml", steps).status()).isEqualTo(Status.FAILED);
        assertThat(run(runner, "del.yaml", steps).status()).isEqualTo(Status.FAILED);
    }

    @Test
    void aLostNotificationFailsItsCommandOnlyIfOthersCome() throws IOException {
        timeout = Duration.ofSeconds(1);
        String steps = """
            - {run: SET k v, status: OK}
            - {run: CONFIG SET notify-keyspace-events Eg, status: OK}
            - {run: SUBSCRIBE __keyevent@0__:del, client: b, push: [subscribe, '__keyevent@0__:del', 1]}
            - {run: UNLINK k, reply: 1}
            - {receive: b, push: [message, '__keyevent@0__:del', k]}
            """;
        Target passesNoMessageOn = faulty((command, redis) -> redis.call(command));
        Target unlinksNothing =
                open(BundledRedis.start("--rename-command", "UNLINK", "", "--rename-command", "TOUCH", "UNLINK"));

        assertSkipped(
                run(runner(passesNoMessageOn), "fixtures/unlink.yaml", steps),
                "needs keyspace notification, which has a fault of its own");
        assertThat(run(runner(unlinksNothing), "fixtures/unlink.yaml", steps).status())
                .isEqualTo(Status.FAILED);
    }

    @ParameterizedTest
    @CsvSource({"append, SKIPPED", "setex, FAILED"})
    void aDeadlineThatIsGoneAfterAppendFailsTheCaseOfSetexOnlyIfAppendKeepsOthers(String culprit, Status status)
            throws IOException {
        Runner runner = runner(faulty((command, redis) -> {
            Reply reply = redis.call(command);
            if (Arguments.is(command, 0, culprit)) {
                redis.call("PERSIST", "k");
            }
            return reply;
        }));
        String steps =
                "- {run: SETEX k 900 v, status: OK}\n- {run: APPEND k w, reply: 2}\n- {run: TTL k, between: [1, 900]}";

        assertThat(run(runner, "fixtures/setex.yaml", steps).status()).isEqualTo(status);
    }

    @Test
    void oneHangUpDuringOurHandshakeFailsNoCase() throws IOException {
        AtomicBoolean armed = new AtomicBoolean();
        Runner runner = runner(faulty((command, redis) -> {
            if (Arguments.is(command, 0, "hello") && armed.getAndSet(false)) {
                throw new IOException("hangs up");
            }
            return redis.call(command);
        }));

        armed.set(true);
        assertThat(run(runner, STARTS_EMPTY).status()).isEqualTo(Status.PASSED);
        assertThat(armed).isFalse();
    }
}
