package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The shadow is given the primary's subscribers, and held to its confirmations, counts and messages. */
class PubSubTest extends Pair {
    @ParameterizedTest
    @CsvSource({"true, RESP2", "true, RESP3", "false, RESP2", "false, RESP3"})
    void withRedisOnBothSidesAllOfItMatches(boolean direct, Protocol protocol) throws Exception {
        try (Rig rig = new Rig(direct ? Rig.DIRECT : Rig.CONFIG, primary, shadow)) {
            RespConnection subscriber = rig.client(protocol);
            RespConnection publisher = rig.client();
            hear(subscriber, 5, "SUBSCRIBE a b c", "PSUBSCRIBE a*", "SSUBSCRIBE s");
            run(
                    publisher,
                    "PUBLISH a one",
                    "SPUBLISH s two",
                    "PUBLISH nobody three",
                    "MULTI",
                    "PUBLISH b four",
                    "EXEC");
            run(publisher, "EVAL \"return redis.call('publish', 'a', 'five')\" 0");
            hear(subscriber, 6 + 3, "UNSUBSCRIBE");
            assertThat(run(publisher, "PUBLISH a six")).isEqualTo(Reply.integer(1));
            subscriber.read();
            subscriber.close();
            await("it has left", () -> ask(primary, "PUBSUB NUMPAT").equals(Reply.integer(0)));
            await("its counterpart has left", () -> ask(shadow, "PUBSUB NUMPAT").equals(Reply.integer(0)));
            run(publisher, "PUBLISH a seven");
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.settled().reasons()).isEmpty();
            assertThat(rig.settled().byCommand().get("(MESSAGE)").matched()).isEqualTo(7);
        }
    }

    @Test
    void subscribersAndPublishersThatGoRoundTheProxyAreNoFault() throws Exception {
        ask(primary, "CONFIG SET notify-keyspace-events KEA");
        try (Rig rig = new Rig(Rig.DIRECT, primary, shadow);
                RespConnection outsider = primary.endpoint().connect(Protocol.RESP2, Rig.PATIENCE)) {
            RespConnection subscriber = rig.client();
            hear(outsider, 1, "SUBSCRIBE a");
            hear(subscriber, 2, "SUBSCRIBE a", "PSUBSCRIBE __key*");
            run(rig.client(), "PUBLISH a inside", "SET k v");
            ask(primary, "PUBLISH a outside");
            hear(subscriber, 4);
            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.settled().reasons()).isEqualTo(Map.of(Reason.OTHER_CLIENTS, 2L));
        } finally {
            ask(primary, "CONFIG SET notify-keyspace-events \"\"");
        }
    }

    /** The shadow's PUBLISH is made to run the given commands, and to answer the given count. */
    @ParameterizedTest
    @CsvSource({
        "PUBLISH a hello, 0, PUBLISH value x1",
        "PING, 1, (MESSAGE) null-vs-value x1",
        "PUBLISH a hullo, 1, (MESSAGE) null-vs-value x1",
        "PUBLISH a hello; PUBLISH a hello, 1, (MESSAGE) null-vs-value x1",
    })
    void aWrongCountOrDeliveryIsAMismatch(String instead, int count, String mismatch) throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.DIRECT, primary, faulty.target())) {
            faulty.passesOnFrom = command -> Arguments.is(command, 0, "subscribe");
            faulty.conduct = (command, real) -> {
                if (!Arguments.is(command, 0, "publish")) {
                    return null;
                }
                run(real, instead.split("; "));
                return Impostor.bytes(Reply.integer(count));
            };
            RespConnection subscriber = rig.client();
            hear(subscriber, 1, "SUBSCRIBE a");
            run(rig.client(), "PUBLISH a hello");
            hear(subscriber, 1);
            await("it is reported", () -> rig.settled().counts().mismatched() > 0);
            assertThat(rig.mismatches()).containsExactly(mismatch);
        }
    }

    @Test
    void aShadowWithoutSubscribeIsOneFindingAndMatchesNoCount() throws Exception {
        try (Target deaf = BundledRedis.start("--rename-command", "SUBSCRIBE", "");
                Rig rig = new Rig(Rig.DIRECT, primary, deaf)) {
            RespConnection subscriber = rig.client();
            hear(subscriber, 1, "SUBSCRIBE a");
            run(rig.client(), "PUBLISH a hello");
            hear(subscriber, 1);
            assertThat(rig.mismatches()).containsExactly("SUBSCRIBE unsupported x1");
            assertThat(rig.settled().counts().matched()).isZero();
        }
    }

    @Test
    void aShadowThatComesBackIsGivenItsSubscribersAgain() throws Exception {
        try (Rig rig = new Rig(Rig.DIRECT, primary, shadow)) {
            hear(rig.client(), 1, "SUBSCRIBE a");
            rig.settled();
            ask(shadow, "CLIENT KILL TYPE normal");
            await("it is back", () -> rig.notices.stream().anyMatch(line -> line.startsWith("The shadow is back")));
            rig.awaitMatch(rig.client(), "PUBLISH a hello");
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @Test
    void changesThatComeFasterThanTheShadowTakesThemAreDroppedAndDoNotPileUp() throws Exception {
        try (SlowLink far = new SlowLink(shadow, Duration.ofMillis(5));
                Rig rig = new Rig(Rig.direct(20_000), primary, far.target())) {
            RespConnection subscriber = rig.client();
            for (int i = 0; i < 500; i++) {
                hear(subscriber, 2, "SUBSCRIBE a", "UNSUBSCRIBE a");
            }
            assertThat(rig.count(Reason.QUEUE_FULL)).isPositive();
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    private static void hear(RespConnection subscriber, int pushes, String... lines) throws IOException {
        TestBed.send(subscriber, lines);
        for (int i = 0; i < pushes; i++) {
            subscriber.read();
        }
    }
}
