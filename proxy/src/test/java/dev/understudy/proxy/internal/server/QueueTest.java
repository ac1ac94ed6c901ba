package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Queues whose consumers are never all busy, and writes that no client reads back. */
class QueueTest extends Pair {
    /** The jobs follow each other without a pause, and the proxy starts after the primary has data. */
    @ParameterizedTest
    @CsvSource({"LPUSH, BRPOP null-vs-value", "BRPOP, BRPOP null-vs-value"})
    void waitingConsumersDoNotHideAFault(String lost, String mismatch) throws Exception {
        ask(primary, "SET before proxy");
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.DIRECT, primary, faulty.target())) {
            // Each answers as if all were well, but takes or leaves nothing in the queue.
            faulty.conduct = (command, real) -> !Ascii.text(command[0]).equals(lost)
                    ? null
                    : Impostor.bytes(lost.equals("LPUSH") ? Reply.integer(1) : real.call(Rig.command("BRPOP other 1")));
            RespConnection producer = rig.client();
            Deque<RespConnection> consumers = new ArrayDeque<>();
            for (int waiting = 1; waiting <= 2; waiting++) {
                consumers.add(rig.client());
                TestBed.send(consumers.getLast(), "BRPOP q 0");
                awaitBlocked(waiting);
            }
            AtomicInteger jobs = new AtomicInteger();
            Awaitility.await()
                    .pollInSameThread()
                    .pollInterval(Duration.ofMillis(60))
                    .atMost(Rig.PATIENCE)
                    .until(() -> {
                        run(producer, "LPUSH q job" + jobs.incrementAndGet());
                        consumers.add(consumers.remove());
                        consumers.getLast().read();
                        TestBed.send(consumers.getLast(), "BRPOP q 0");
                        awaitBlocked(2);
                        return rig.findings.summary().counts().mismatched() > 0;
                    });
            var first = rig.findings.summary().groups().get(0);
            assertThat(first.command() + " " + first.kind()).isEqualTo(mismatch);
            run(producer, "LPUSH q last two");
        }
    }

    /** The pop has taken the element, and its reply is held up while another client looks at the list. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "LLEN q",
                "RPUSH q b",
                "MULTI; RPUSH q b; EXEC",
                "EVAL \"return redis.call('llen','q')\" 0",
                "FLUSHALL"
            })
    void aPopWhoseReplyIsLateRaisesNoAlarm(String lines) throws Exception {
        CountDownLatch popped = new CountDownLatch(1);
        CountDownLatch judged = new CountDownLatch(1);
        try (Impostor holding = new Impostor(primary);
                Rig rig = new Rig(Rig.DIRECT, holding.target(), shadow)) {
            holding.conduct = (command, real) -> {
                if (!Arguments.is(command, 0, "blpop")) {
                    return null;
                }
                Reply reply = real.call(command);
                popped.countDown();
                judged.await();
                return Impostor.bytes(reply);
            };
            RespConnection client = rig.client();
            RespConnection consumer = rig.client();
            run(client, "RPUSH q a");
            TestBed.send(consumer, "BLPOP q 0");
            popped.await();
            run(client, lines.split("; "));
            await("all but the pop is judged", () -> rig.findings.summary().pending() == 1);
            judged.countDown();
            consumer.read();
            run(client, "LRANGE q 0 -1");
            assertThat(rig.mismatches()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "SADD s b, (STORED DATA) length x1",
        "PERSIST s, (STORED DATA) expiry x1",
        "DEL s, (STORED DATA) extra-key x1"
    })
    void aLostWriteIsFoundThoughNoClientReadsItsKey(String write, String mismatch) throws Exception {
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.READING_BACK, primary, faulty.target())) {
            RespConnection client = rig.client();
            run(client, "SADD s a", "EXPIRE s 1000");
            assertThat(rig.mismatches()).isEmpty();
            faulty.conduct = (command, real) -> {
                if (!CliQuoting.join(command).equals(write)) {
                    return null;
                }
                faulty.conduct = (later, server) -> null;
                return Impostor.bytes(Reply.integer(1));
            };
            run(client, write);
            await("it is reported", () -> rig.findings.summary().counts().mismatched() > 0);
            assertThat(rig.mismatches()).containsExactly(mismatch);
        }
    }

    @ParameterizedTest
    @CsvSource({"ERR out of order, 1", "ERR unknown command 'HSET', 0", "OOM no room, 0"})
    void aCopyThatTheShadowFailsIsAFindingUnlessItDeclinesIt(String error, int mismatches) throws Exception {
        ask(primary, "HSET h f v");
        CountDownLatch copied = new CountDownLatch(1);
        try (Impostor faulty = new Impostor(shadow);
                Rig rig = new Rig(Rig.DIRECT, primary, faulty.target())) {
            faulty.conduct = (command, real) -> {
                if (!Arguments.is(command, 0, "hset")) {
                    return null;
                }
                copied.countDown();
                return Impostor.bytes(new Reply.Err(error));
            };
            RespConnection client = rig.client();
            run(client, "HLEN h");
            copied.await();
            await("it is reported", () -> rig.findings.summary().counts().mismatched() >= mismatches);
            run(client, "HLEN h");
            assertThat(rig.settled().counts().mismatched()).isEqualTo(mismatches);
        }
    }
}
