package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.Failure.Verdict;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.play.ReplyTimeouts;
import dev.understudy.spec.internal.report.TextReport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The target is a second real Redis, so each failure here is one that the test planted. */
class RunnerTest {

    private static final String SET_AND_GET = """
            - {run: SET k foobar, status: OK}
            - {run: GET k, reply: foobar}
            """;

    private static Target reference;
    private static Target sound;

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final List<String> notes = new ArrayList<>();

    @BeforeAll
    static void start() {
        reference = BundledRedis.start();
        sound = BundledRedis.start();
    }

    @AfterAll
    static void stop() {
        reference.close();
        sound.close();
    }

    @AfterEach
    void closeOpened() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
    }

    @Test
    void aWrongReplyFailsWithItsFirstWrongByteMarked() throws IOException {
        CaseResult result = run(runner(answering("get", Reply.bulk("foobaz"))), SET_AND_GET);
        assertThat(text(result)).isEqualTo("""
                  f.yaml:5: GET k
                  target differs in RESP2 and RESP3: another value
                    expected    "foobar"
                    target      "foobaz"
                                      ^ byte 5
                    reference   "foobar"
                """);
    }

    @Test
    void aWrongElementIsMarkedInALongList() throws IOException {
        List<String> numbers =
                IntStream.range(100, 200).mapToObj(Integer::toString).toList();
        Reply wrong = Reply.bulks(numbers.stream()
                .map(n -> Ascii.bytes(n.equals("150") ? "15x" : n))
                .toList());
        String steps = "- {run: RPUSH l %s, reply: 100}\n- {run: LRANGE l 0 -1, reply: ['%s']}"
                .formatted(String.join(" ", numbers), String.join("', '", numbers));
        assertThat(failure(run(runner(answering("lrange", wrong)), steps))
                        .sides()
                        .target())
                .startsWith("... 42 lines\n")
                .contains(" 51) \"15x\"\n        ^ element 51, byte 2\n");
    }

    @Test
    void aBitmapIsShownBitByBit() throws IOException {
        Failure failure = failure(run(
                runner(answering("get", Reply.bulk(new byte[] {1}))),
                "- {run: SETBIT k 0 1, reply: 0}\n- {run: GET k, bytes: '\\x80'}"));
        assertThat(failure.sides().expected()).endsWith("bits 10000000");
        assertThat(failure.sides().target()).endsWith("bits 00000001");
    }

    @Test
    void aWrongTypeFailsInItsOwnProtocolAlone() throws IOException {
        Failure failure = failure(run(runner(answering("smembers", Reply.array())), "- {run: SMEMBERS s, set: []}"));
        assertThat(failure.protocols()).containsExactly(Protocol.RESP3);
        assertThat(failure.detail()).isEqualTo("array instead of set");
    }

    @Test
    void aWrongFixtureIsBlamedAndNotTheTarget() {
        CaseResult result = run(runner(sound), "- {run: DBSIZE, reply: 1, documented: {reply: 2}}");
        assertThat(failure(result).verdict()).isEqualTo(Verdict.FIXTURE_DISAGREES);
        assertThat(result.errata()).isEmpty();
    }

    @Test
    void aWrongReplyWithinALooseExpectationFails() throws IOException {
        CaseResult result = run(runner(answering("llen", Reply.integer(3))), "- {run: LLEN l, between: [0, 9]}");
        assertThat(failure(result).detail()).endsWith("though the fixture allows both");
    }

    @Test
    void anOrderOrWordingThatTheFixtureLeavesOpenPasses() throws IOException {
        Runner reworded = runner(answering("nope", new Reply.Err("ERR unknown command NOPE")));
        assertThat(status(run(reworded, "- {run: NOPE, error: {matches: unknown}}")))
                .isEqualTo(Status.PASSED);
        Runner unsorted = runner(answering("sort", Reply.array(Reply.bulk("b"), Reply.bulk("a"))));
        assertThat(status(run(unsorted, "- {run: RPUSH l a b, reply: 2}\n- {run: SORT l ALPHA, unordered: [a, b]}")))
                .isEqualTo(Status.PASSED);
    }

    @ParameterizedTest
    @CsvSource({
        "SET k other, another value",
        "SET k v EX 100, instead of no expiry",
        "MSET k v extra 1, the key should not exist",
        "SET other v, the key is missing"
    })
    void wrongStoredDataFailsThoughEveryReplyIsRight(String instead, String detail) throws IOException {
        Target faulty = faulty(
                (command, redis) -> redis.call(Arguments.is(command, 0, "set") ? CliQuoting.split(instead) : command));
        Failure failure = failure(run(runner(faulty), "- {run: SET k v, status: OK}"));
        assertThat(failure.step()).isEqualTo("the data left at the end");
        assertThat(failure.detail()).contains(detail);
    }

    @Test
    void aRandomPopMustStillRemoveAMember() throws IOException {
        String steps = "- {run: SADD s a b c d e f g h, reply: 8}\n- {run: SPOP s, any: text}";
        assertThat(status(run(runner(sound), steps))).isEqualTo(Status.PASSED);
        assertThat(status(run(runner(answering("spop", Reply.bulk("a"))), steps)))
                .isEqualTo(Status.FAILED);
    }

    @Test
    void withoutAReferenceTheRecordedRepliesJudge() throws IOException {
        Runner runner = runner(answering("get", Reply.Nil.BULK), null, Player.DEFAULT_TIMEOUT);
        assertThat(failure(run(runner, SET_AND_GET)))
                .extracting(Failure::verdict, each -> each.sides().reference())
                .containsExactly(Verdict.TARGET_DIFFERS, null);
    }

    @Test
    void aServerThatCannotListItsKeysIsCheckedAllTheSame() throws IOException {
        assertThat(status(run(runner(answering("scan", new Reply.Err("ERR unknown command"))), SET_AND_GET)))
                .isEqualTo(Status.PASSED);
        assertThat(notes).singleElement().asString().contains("refuses SCAN");
    }

    @ParameterizedTest
    @CsvSource({
        "hangs, no reply within",
        "closes, closed the connection",
        "garbles, ?",
        "repeats, more bytes came after the reply"
    })
    void aTargetThatBreaksFailsThatCaseAndTheRunGoesOn(String how, String shown) throws IOException {
        Target faulty = faulty((command, redis) -> !Arguments.is(command, 0, "echo")
                ? redis.call(command)
                : switch (how) {
                    case "hangs" -> redis.call("BLPOP", "never", "0");
                    case "closes" -> throw new IOException();
                    case "garbles" -> Reply.array(new Reply.Status("\r\n?"), Reply.OK);
                    default -> new Reply.Status("a\r\n+a");
                });
        Runner runner = runner(faulty, null, how.equals("hangs") ? Duration.ofSeconds(1) : Player.DEFAULT_TIMEOUT);
        assertThat(failure(run(runner, "- {run: ECHO a, any: reply}")).sides().target())
                .contains(shown);
        assertThat(status(run(runner, SET_AND_GET))).isEqualTo(Status.PASSED);
    }

    @Test
    void aCommandThatKeepsHangingGetsAShorterWait() {
        ReplyTimeouts timeouts = new ReplyTimeouts(Duration.ofSeconds(20));
        byte[][] get = RespConnection.command("GET", "k");
        timeouts.hung(get);
        timeouts.hung(get);
        assertThat(timeouts.forReplyTo(get)).hasSeconds(1);
        assertThat(timeouts.forReplyTo(RespConnection.command("BLPOP", "k", "2")))
                .hasSeconds(22);
        timeouts.answered(get);
        assertThat(timeouts.forReplyTo(get)).hasSeconds(20);
    }

    @Test
    void aServerThatKeepsLosingMessagesGetsAShorterWaitForThemAlone() {
        ReplyTimeouts timeouts = new ReplyTimeouts(Duration.ofSeconds(20));
        for (int i = 0; i < 5; i++) {
            assertThat(timeouts.forDelivery()).hasSeconds(20);
            timeouts.missedDelivery();
        }
        assertThat(timeouts.forDelivery()).hasSeconds(4);
        assertThat(timeouts.forReplyTo(RespConnection.command("GET", "k"))).hasSeconds(20);
    }

    @Test
    void aCommandThatShouldBlockAndDoesNotFails() throws IOException {
        Failure failure = failure(run(runner(answering("blpop", Reply.Nil.ARRAY)), "- {run: BLPOP q 0, blocks: true}"));
        assertThat(failure)
                .extracting(each -> each.sides().target(), each -> each.sides().reference())
                .containsExactly("(nil)", "(blocked)");
    }

    @Test
    void nothingThatACaseLeavesReachesTheNext() {
        Runner runner = runner(sound);
        CaseResult messy = run(runner, """
                - {run: SELECT 3, status: OK}
                - {run: SET k v, status: OK}
                - {run: SCRIPT LOAD "return 1", reply: e0e1f9fabfc9d4800c877a703b823ac0578ff8db}
                - run: 'FUNCTION LOAD "#!lua name=l\\nredis.register_function(''f'', function() end)"'
                  reply: l
                - {run: CONFIG SET maxmemory-policy allkeys-lru busy-reply-threshold 10, status: OK}
                - {run: ACL SETUSER eve on, status: OK}
                - {run: SUBSCRIBE c, client: b, push: [subscribe, c, 1]}
                - {run: BLPOP q 0, client: c, blocks: true}
                - {run: EVAL "while true do end" 0, blocks: true}
                """);
        CaseResult next = run(runner, """
                - {run: RPUSH q a, reply: 1}
                - {run: LLEN q, reply: 1}
                - {run: PUBLISH c m, reply: 0}
                - {run: SCRIPT EXISTS e0e1f9fabfc9d4800c877a703b823ac0578ff8db, reply: [0]}
                - {run: FUNCTION LIST, reply: []}
                - {run: CONFIG GET maxmemory-policy, map: {maxmemory-policy: noeviction}}
                - {run: ACL USERS, reply: [default]}
                - {run: SELECT 3, status: OK}
                - {run: DBSIZE, reply: 0}
                """);
        assertThat(text(messy) + text(next)).isEmpty();
    }

    @Test
    void waitsForExpiry() {
        assertThat(text(run(runner(sound), """
                - {run: MSET a 1 b 2, status: OK}
                - {run: PEXPIRE a 5, reply: 1}
                - wait: 10ms
                - {run: GET a, reply: null}
                - {run: PEXPIRE b 30, reply: 1}
                - {run: EXISTS b, eventually: true, reply: 0}
                """))).isEmpty();
    }

    @Test
    void aDifferentClaimIsAnErratumAndStillPasses() {
        CaseResult result = run(runner(sound), """
                - {run: DBSIZE, reply: 0, documented: {reply: 0}}
                - {run: GET k, reply: null, documented: {reply: '', says: an empty string}}
                """);
        assertThat(status(result)).isEqualTo(Status.PASSED);
        assertThat(result.errata())
                .containsExactly(new CaseResult.Erratum("f.yaml", 5, null, "GET k", "\"\"\nan empty string", "(nil)"));
    }

    @Test
    void aCaseForANewerServerIsSkipped() {
        Suite.Source file =
                Fixtures.of("cases: [{name: c, requires: [redis >= 7.4, valkey], steps: [{run: NEW, reply: 1}]}]");
        assertThat(runner(sound).run(file, file.chosen().get(0)).targetResults())
                .containsExactly(
                        new CaseResult.TargetResult(Status.SKIPPED, List.of(), "requires redis >= 7.4 or valkey"));
    }

    private Target answering(String name, Reply reply) throws IOException {
        return faulty((command, redis) -> Arguments.is(command, 0, name) ? reply : redis.call(command));
    }

    private Target faulty(FaultyServer.Fault fault) throws IOException {
        FaultyServer server = new FaultyServer(sound, fault);
        opened.push(server);
        return server;
    }

    private Runner runner(Target target) {
        return runner(target, reference, Player.DEFAULT_TIMEOUT);
    }

    private Runner runner(Target target, Target real, Duration timeout) {
        Runner runner = new Runner(
                List.of(target),
                real,
                new Runner.Options(EnumSet.allOf(Protocol.class), timeout, KnownFailures.NONE),
                notes::add);
        opened.push(runner);
        return runner;
    }

    private static CaseResult run(Runner runner, String steps) {
        Suite.Source file = Fixtures.withSteps(steps);
        return runner.run(file, file.chosen().get(0));
    }

    private static Status status(CaseResult result) {
        return result.targetResults().get(0).status();
    }

    private static Failure failure(CaseResult result) {
        assertThat(status(result)).isEqualTo(Status.FAILED);
        return result.targetResults().get(0).failures().get(0);
    }

    private static String text(CaseResult result) {
        return TextReport.describe(result, result.targetResults().get(0).failures());
    }
}
