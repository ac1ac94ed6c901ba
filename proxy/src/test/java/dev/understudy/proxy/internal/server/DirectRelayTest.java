package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the direct relay concludes from watching, and what it does when it cannot watch. */
class DirectRelayTest extends Pair {
    @Test
    void clientsOnHotKeysRaiseNoAlarmAcrossANetwork() throws Exception {
        try (SlowLink link = new SlowLink(primary, Duration.ofMillis(1));
                Rig rig = new Rig(Rig.DIRECT, link.target(), shadow)) {
            long sent = new Workload(8, 30, true).run(rig.proxy.port());
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.settled().counts().total()).isEqualTo(sent);
        }
    }

    @ParameterizedTest
    @CsvSource({"INCR n, INCR value x1", "GETSET n 1, ''"})
    void anOverlapExcusesAFaultOnlyIfItsOrderIsUnknown(String other, String mismatches) throws Exception {
        CountDownLatch bothSent = new CountDownLatch(2);
        try (Impostor holding = new Impostor(primary);
                Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.DIRECT, holding.target(), faulty.target())) {
            holding.conduct = (command, real) -> {
                if (command.length > 1 && Arguments.is(command, 1, "n") && bothSent.getCount() > 0) {
                    bothSent.countDown();
                    bothSent.await();
                }
                return null;
            };
            faulty.conduct =
                    (command, real) -> Arguments.is(command, 0, "incr") ? Impostor.bytes(Reply.integer(7)) : null;
            RespConnection first = rig.client();
            TestBed.send(first, "INCR n");
            run(rig.client(), other);
            first.read();
            assertThat(String.join("", rig.mismatches())).isEqualTo(mismatches);
        }
    }

    @Test
    void anIdleConsumerDoesNotExcuseAFault() throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.DIRECT, primary, faulty.target())) {
            faulty.conduct =
                    (command, real) -> Arguments.is(command, 0, "llen") ? Impostor.bytes(Reply.integer(7)) : null;
            TestBed.send(rig.client(), "BLPOP q 0");
            awaitBlocked(1);
            run(rig.client(), "LLEN q");
            await("it is reported", () -> rig.findings.summary().counts().mismatched() == 1);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void attributesPushesAndStreamedRepliesPassAndChangeNoVerdict(boolean direct) throws Exception {
        String push = ">2\r\n+note\r\n+hello\r\n";
        String streamed = "|1\r\n+ttl\r\n:3\r\n*?\r\n$?\r\n;1\r\na\r\n;2\r\nbc\r\n;0\r\n.\r\n";
        try (Impostor modern = new Impostor(primary);
                Impostor modernShadow = new Impostor(shadow);
                Rig rig = new Rig(direct ? Rig.DIRECT : Rig.CONFIG, modern.target(), modernShadow.target())) {
            modern.conduct =
                    (command, real) -> Arguments.is(command, 0, "lrange") ? Ascii.bytes(push + streamed) : null;
            modernShadow.conduct =
                    (command, real) -> Arguments.is(command, 0, "sort") ? Ascii.bytes(push + streamed) : null;
            RespConnection client = rig.client(Protocol.RESP3);
            for (int i = 0; i < 20; i++) {
                run(client, "DEL l", "RPUSH l abc");
                assertThat(run(client, "LRANGE l 0 -1")).isInstanceOf(Reply.Push.class);
                assertThat(((Reply.Attributed) client.read()).value()).isEqualTo(Reply.array(Reply.bulk("abc")));
                run(client, "SORT l ALPHA");
            }
            assertThat(rig.settled().counts().matched()).isEqualTo(81);
        }
    }

    @Test
    void aValueOverTheBudgetPassesAndLeavesOnlyItsKeyInDoubt() throws Exception {
        byte[] value = new byte[3 << 20];
        new Random(1).nextBytes(value);
        try (Rig rig = new Rig(Rig.direct(1 << 20), primary, shadow)) {
            RespConnection client = rig.client();
            client.call(Ascii.bytes("SET"), Ascii.bytes("large"), value);
            assertThat(run(client, "GET large").equals(new Reply.Bulk(value))).isTrue();
            run(client, "STRLEN large", "INCR other");
            assertThat(rig.settled().reasons()).isEqualTo(Map.of(Reason.TOO_LARGE, 2L, Reason.SUSPECT_KEY, 1L));
        }
    }

    @Test
    void whenTheBudgetIsSpentCommandsAreOnlyCountedAndThenComparedAgain() throws Exception {
        List<String> round = List.of("INCR n", "MULTI", "INCR n", "GET n", "EXEC");
        List<String> lines =
                Collections.nCopies(400, round).stream().flatMap(List::stream).toList();
        try (Rig rig = new Rig(Rig.direct(20_000), primary, shadow)) {
            RespConnection client = rig.client();
            assertThat(pipeline(client, lines).get(lines.size() - 5)).isEqualTo(Reply.integer(799));
            assertThat(rig.count(Reason.QUEUE_FULL)).isPositive();
            assertThat(rig.settled().counts().total()).isEqualTo(lines.size());
            rig.awaitMatch(client, "INCR n");
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aClientThatHasHungUpStillGetsALongReply() throws Exception {
        ask(primary, "SETRANGE large 9000000 x");
        try (Impostor patient = new Impostor(primary);
                Rig rig = new Rig(Rig.DIRECT, patient.target(), shadow);
                Socket socket = new Socket(InetAddress.getLoopbackAddress(), rig.proxy.port())) {
            socket.getOutputStream().write(Ascii.bytes("GET large\r\n"));
            socket.shutdownOutput();
            assertThat(socket.getInputStream().readAllBytes()).hasSize("$9000001\r\n\r\n".length() + 9_000_001);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWriteWhoseReplyIsLostLeavesItsKeyInDoubtInItsOwnDatabase(boolean selectIsAnswered) throws Exception {
        try (Impostor failing = new Impostor(primary);
                Rig rig = new Rig(Rig.DIRECT, failing.target(), shadow)) {
            RespConnection reader = rig.client();
            run(reader, "SELECT 3");
            failing.conduct = (command, real) -> {
                if (Arguments.is(command, 0, "incr")) {
                    real.call(command);
                    throw new IOException("the connection ends before the reply");
                } else if (!selectIsAnswered && Arguments.is(command, 1, "03")) {
                    real.call("SELECT", "3");
                    return new byte[0];
                }
                return null;
            };
            TestBed.send(rig.client(), selectIsAnswered ? "SELECT 3" : "SELECT 03", "INCR n");
            await("it is lost", () -> rig.count(Reason.PRIMARY_DOWN) > 0);
            assertThat(run(reader, "GET n")).isEqualTo(Reply.bulk("1"));
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void aWriteWithNoReplyIsNotComparedAndWhatFollowsIs() throws Exception {
        try (Rig rig = new Rig(Rig.DIRECT, primary, shadow)) {
            RespConnection client = rig.client();
            TestBed.send(client, "CLIENT REPLY SKIP", "INCR n");
            assertThat(run(client, "INCR n")).isEqualTo(Reply.integer(2));
            run(client, "INCR other");
            assertThat(rig.settled().reasons()).isEqualTo(Map.of(Reason.CONNECTION_STATE, 2L, Reason.SUSPECT_KEY, 1L));
            assertThat(rig.settled().counts().matched()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenTheAddressMovesToTheShadowNoWriteIsMadeTwice(boolean direct) throws Exception {
        try (SlowLink name = new SlowLink(primary, Duration.ZERO);
                Rig rig = new Rig(direct ? Rig.DIRECT : Rig.CONFIG, name.target(), shadow)) {
            rig.awaitMatch(rig.client(), "INCR before");
            name.moveTo(shadow);
            RespConnection client = rig.client();
            for (int i = 1; i <= 5; i++) {
                assertThat(run(client, "INCR n")).isEqualTo(Reply.integer(i));
                rig.settled();
            }
            assertThat(rig.notices).anyMatch(line -> line.contains("leads to another server"));
        }
    }

    @Test
    void aRefusedLoginOfOurOwnIsSaidOnceAndSoIsItsReturn() throws Exception {
        ask(primary, "ACL SETUSER proxy on >old ~* +@all", "SET k v");
        try (Target named = TargetSpec.parse(
                                "redis://proxy:old@" + primary.endpoint().address())
                        .start();
                Rig rig = new Rig(Rig.DIRECT, named, shadow)) {
            RespConnection client = rig.client();
            run(client, "PING");
            rig.settled();
            ask(primary, "ACL SETUSER proxy resetpass >new", "CLIENT KILL USER proxy");
            await(
                    "it is said",
                    () -> run(client, "GET k").equals(Reply.bulk("v"))
                            && rig.notices.stream().anyMatch(line -> line.contains("WRONGPASS")));
            ask(primary, "ACL SETUSER proxy >old");
            rig.awaitMatch(client, "GET k");
            assertThat(rig.notices)
                    .filteredOn(line -> line.startsWith("Our login to the primary"))
                    .hasSize(2);
        } finally {
            ask(primary, "ACL DELUSER proxy");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whenAskedToThePrimarySaysNoscriptOnceSoThatTheClientSendsTheText(boolean direct) throws Exception {
        String script = "\"return redis.call('incr', KEYS[1])\"";
        String call = "EVALSHA " + Fields.text(ask(primary, "SCRIPT LOAD " + script)) + " 1 n";
        try (Rig rig = new Rig(
                direct ? Rig.DIRECT : Rig.CONFIG,
                FindingsConfig.DEFAULT,
                new ScriptRegistry(List.of(), true),
                primary,
                shadow)) {
            RespConnection client = rig.client();
            assertThat(run(client, "MULTI", call, "EXEC")).isEqualTo(Reply.array(Reply.integer(1)));
            List<Reply> replies = pipeline(client, List.of("PING", call, call));
            assertThat(((Reply.Err) replies.get(1)).code()).isEqualTo("NOSCRIPT");
            assertThat(replies.get(2)).isEqualTo(Reply.integer(2));
            run(client, "SCRIPT LOAD " + script);
            rig.awaitMatch(client, call);
        }
    }

    @Test
    void closingAnswersWhatWasSentAndEndsWhatIsBlocked() throws Exception {
        try (Rig rig = new Rig(Rig.DIRECT, primary, shadow)) {
            TestBed.send(rig.client(), "BLPOP q 0");
            awaitBlocked(1);
            RespConnection client = rig.client();
            TestBed.send(client, "DEBUG SLEEP 0.1", "INCR n");
            await("the proxy has them", () -> rig.findings.summary().commands() == 3);
            rig.proxy.close();
            assertThat(List.of(client.read(), client.read())).containsExactly(Reply.OK, Reply.integer(1));
            assertThat(rig.count(Reason.ABANDONED)).isEqualTo(1);
            assertThat(rig.settled().counts().matched()).isEqualTo(1);
        }
    }
}
