package dev.understudy.spec.internal.generated.wire;

import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.FaultyWire;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Planted faults. That right servers pass is shown by the run of the packed suite. */
class WireCasesTest {
    private static final Target REDIS = BundledRedis.start();

    @AfterAll
    static void stop() {
        REDIS.close();
    }

    @Test
    void aRelayThatChangesNothingPasses() throws IOException {
        assertThat(run("arrays may be split", identity(), identity()).status()).isEqualTo(CaseResult.Status.PASSED);
    }

    @Test
    void aServerThatTakesTheEndOfAReadForTheEndOfALineFails() throws IOException {
        UnaryOperator<String> ending = read -> read.endsWith("\n") ? read : read + "\r\n";

        assertThat(failure("inline commands may be split", ending, identity())
                        .sides()
                        .target())
                .contains("(error) ERR");
    }

    @Test
    void singleQuotesThatMeanNothingFail() throws IOException {
        Failure failure = failure("single quotes", read -> read.replace("'a b'", "a b"), identity());

        assertThat(failure.step()).isEqualTo("send \"RPUSH k 'a b' c\\r\\n\"");
        assertThat(failure.sides().target()).contains("(integer) 3");
    }

    @Test
    void aReplyToAnEmptyArrayFails() throws IOException {
        assertThat(failure("blank lines", read -> read.replace("*0\r\n", "PING\r\n"), identity())
                        .sides()
                        .target())
                .contains("PONG");
    }

    @Test
    void aCommandThatOvertakesABlockedOneFails() throws IOException {
        String incr = Request.of("INCR n").bytes();
        String blpop = Request.of("BLPOP k 0").bytes();

        Failure failure = failure("BLPOP holds", read -> read.replace(blpop + incr, incr + blpop), identity());

        assertThat(failure.step()).isEqualTo("GET n");
    }

    @Test
    void aConnectionThatGoesOnAfterQuitFails() throws IOException {
        Failure failure =
                failure("QUIT", read -> read.replace(Request.of("QUIT").bytes(), "SET a b\r\n"), identity());

        assertThat(failure.detail()).isEqualTo("the connection stayed open");
    }

    @Test
    void aMalformedRequestThatGetsNoErrorFails() throws IOException {
        Failure failure =
                failure("a malformed request", identity(), read -> read.replaceAll("-ERR Protocol.*\r\n", ""));

        assertThat(failure.sides().target()).isEqualTo("(the server closed the connection)");
    }

    @Test
    void anotherWordingIsReportedOnceAndHidesNothing() throws IOException {
        UnaryOperator<String> replies =
                read -> read.replace("unknown command", "no such command").replace("WRONGTYPE", "ERR");

        assertThat(run("a refused command", identity(), replies).failures())
                .extracting(Failure::step)
                .containsExactly("NOSUCHCOMMAND a", "LPUSH n a");
    }

    @Test
    void aRefusedCommandIsNamedWithItsError() throws IOException {
        Failure failure =
                failure("ssubscribe gets a long run", read -> read.replace("SSUBSCRIBE", "XSUBSCRIBE"), identity());

        assertThat(failure.step()).isEqualTo("SSUBSCRIBE ch");
        assertThat(failure.sides().target()).startsWith("(error) ERR unknown command");
    }

    /** Messages may come anywhere among replies, but must still be the right ones. */
    @Test
    void aMessageThatIsNoPushFailsInResp3() throws IOException {
        Failure failure = failure(
                "subscribe gets large", identity(), read -> read.replace(">3\r\n$7\r\nmessage", "*3\r\n$7\r\nmessage"));

        assertThat(failure.protocols()).containsExactly(Protocol.RESP3);
    }

    @Test
    void messagesOutOfOrderFail() throws IOException {
        String first = Request.of("PUBLISH ch 0").bytes();
        String second = Request.of("PUBLISH ch 1").bytes();

        Failure failure =
                failure("subscribe gets large", read -> read.replace(first + second, second + first), identity());

        assertThat(failure.step()).isEqualTo("receive");
    }

    private static Failure failure(String name, UnaryOperator<String> requests, UnaryOperator<String> replies)
            throws IOException {
        List<Failure> failures = run(name, requests, replies).failures();
        assertThat(failures).isNotEmpty();
        return failures.get(0);
    }

    private static CaseResult.TargetResult run(
            String name, UnaryOperator<String> requests, UnaryOperator<String> replies) throws IOException {
        GeneratedCase chosen = Stream.concat(WireCases.all().stream(), PushCases.all().stream())
                .filter(each -> each.name().startsWith(name))
                .findFirst()
                .orElseThrow();
        try (Target faulty = new FaultyWire(REDIS, requests, replies)) {
            return Trials.run(chosen, faulty);
        }
    }
}
