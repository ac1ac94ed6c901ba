package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.await;
import static dev.understudy.proxy.internal.server.Rig.pipeline;
import static dev.understudy.proxy.internal.server.Rig.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;
import redis.clients.jedis.Transaction;

/** In the ordered relay, a client cannot tell that its commands move between a lane and its own connection. */
class TransparencyTest extends Pair {
    private Rig rig;

    @BeforeEach
    void startProxy() {
        rig = new Rig(primary, shadow);
    }

    @AfterEach
    void raisedNoAlarm() throws Exception {
        try (Rig closing = rig) {
            closing.proxy.close();
            assertThat(closing.mismatches()).isEmpty();
        }
    }

    @Test
    void orderHoldsAsAClientMovesBetweenItsLaneAndItsOwnConnection() throws Exception {
        RespConnection client = rig.client();
        awaitLane(client);
        List<String> lines = IntStream.range(0, 3000)
                .mapToObj(i -> i % 100 == 99 ? "CLIENT GETNAME" : "INCR n")
                .toList();

        assertThat(pipeline(client, lines).stream().filter(Reply.Int.class::isInstance))
                .isEqualTo(
                        IntStream.rangeClosed(1, 2970).mapToObj(Reply::integer).toList());
    }

    @Test
    void aClientMayWriteAWholeLongPipelineBeforeItReads() throws Exception {
        RespConnection client = rig.client();
        byte[] padding = new byte[4000];
        for (int i = 0; i < 8000; i++) {
            client.send(Ascii.bytes("ECHO"), padding);
        }
        for (int i = 0; i < 8000; i++) {
            assertThat(client.read()).isEqualTo(new Reply.Bulk(padding));
        }
    }

    @Test
    void aValueLargerThanTheQueuePassesAndIsCountedAsDropped() throws Exception {
        byte[] value = new byte[17 << 20];
        new Random(1).nextBytes(value);
        RespConnection client = rig.client();

        client.call(Ascii.bytes("SET"), Ascii.bytes("k"), value);

        assertThat(run(client, "GET k").equals(new Reply.Bulk(value))).isTrue();
        assertThat(run(client, "STRLEN k")).isEqualTo(Reply.integer(value.length));
        assertThat(rig.count(Reason.TOO_LARGE)).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource(Protocol.class)
    void messagesReachASubscriber(Protocol protocol) throws Exception {
        RespConnection subscriber = rig.client(protocol);
        run(subscriber, "SUBSCRIBE news");

        assertThat(run(rig.client(), "PUBLISH news hello")).isEqualTo(Reply.integer(1));

        assertThat(subscriber.read()).isEqualTo(RespEncoder.as(push("message", "news", "hello"), protocol));
        run(subscriber, "UNSUBSCRIBE");
        assertThat(run(subscriber, "INCR n")).isEqualTo(Reply.integer(1));
    }

    @Test
    void aTrackingClientIsToldOfWritesThatWentByALane() throws Exception {
        RespConnection cache = rig.client(Protocol.RESP3);
        awaitLane(cache);
        run(cache, "CLIENT TRACKING ON", "GET k");
        RespConnection writer = rig.client(Protocol.RESP3);
        awaitLane(writer);

        assertThat(run(writer, "SET k v")).isEqualTo(Reply.OK);

        assertThat(cache.read())
                .isEqualTo(new Reply.Push(List.of(Reply.bulk("invalidate"), Reply.array(Reply.bulk("k")))));
        assertThat(run(cache, "GET k")).isEqualTo(Reply.bulk("v"));
    }

    @Test
    void aMonitorSeesOtherClients() throws Exception {
        RespConnection monitor = rig.client();
        assertThat(run(monitor, "MONITOR")).isEqualTo(Reply.OK);

        run(rig.client(), "SET k v");

        await("the monitor shows it", () -> Fields.text(monitor.read()).endsWith("\"SET\" \"k\" \"v\""));
    }

    @Test
    void aWatchedKeyThatAnotherClientWritesAbortsTheTransaction() throws Exception {
        RespConnection client = rig.client();
        awaitLane(client);
        run(client, "WATCH k", "MULTI", "SET k mine");
        run(rig.client(), "SET k theirs");

        assertThat(run(client, "EXEC")).isEqualTo(Reply.Nil.ARRAY);
        assertThat(run(client, "GET k")).isEqualTo(Reply.bulk("theirs"));
    }

    @Test
    void aBlockedClientThatLeavesPopsNothing() throws Exception {
        RespConnection leaver = rig.client();
        leaver.send(Rig.command("BLPOP q 0"));
        leaver.flush();
        awaitBlocked(1);
        leaver.close();
        awaitBlocked(0);

        assertThat(run(rig.client(), "RPUSH q a", "LLEN q")).isEqualTo(Reply.integer(1));
        assertThat(rig.count(Reason.ABANDONED)).isEqualTo(1);
    }

    @Test
    void clientKillEndsThatClientAlone() throws Exception {
        RespConnection victim = rig.client();
        RespConnection killer = rig.client();
        awaitLane(victim);
        awaitLane(killer);

        run(killer, "CLIENT KILL ID " + Fields.integer(run(victim, "CLIENT ID"), -1));

        assertThatThrownBy(victim::read).hasMessageContaining("closed");
        assertThat(run(killer, "INCR n")).isEqualTo(Reply.integer(1));
    }

    @Test
    void anEndlessScriptCanBeKilled() throws Exception {
        RespConnection looper = rig.client();
        RespConnection killer = rig.client();
        awaitLane(looper);
        run(killer, "CONFIG SET lua-time-limit 10", "PING");
        looper.send(Rig.command("EVAL \"while true do end\" 0"));
        looper.flush();

        await("the primary is busy", () -> run(killer, "PING") instanceof Reply.Err);

        assertThat(run(killer, "SCRIPT KILL")).isEqualTo(Reply.OK);
        assertThat(looper.read()).isInstanceOf(Reply.Err.class);
        await("it is free", () -> run(killer, "CONFIG SET lua-time-limit 5000").equals(Reply.OK));
    }

    @Test
    void waitHoldsUpNobodyAndEndsWithItsClient() throws Exception {
        RespConnection writer = rig.client();
        RespConnection other = rig.client();
        awaitLane(writer);
        awaitLane(other);

        run(writer, "INCR n");
        writer.send(Rig.command("WAIT 1 0"));
        writer.flush();
        awaitBlocked(2); // On its own connection, and on the lane that carried its write.
        assertThat(run(other, "INCR n")).isEqualTo(Reply.integer(2));
        writer.close();
        awaitBlocked(0);
    }

    @Test
    void jedisWorks() {
        try (Jedis jedis = new Jedis("127.0.0.1", rig.proxy.port())) {
            jedis.set("k", "v");
            Pipeline pipeline = jedis.pipelined();
            Response<Long> length = pipeline.append("k", "w");
            pipeline.sync();
            jedis.watch("k");
            Transaction transaction = jedis.multi();
            transaction.rpush("l", "a");
            transaction.get("k");

            assertThat(transaction.exec()).containsExactly(1L, "vw");
            assertThat(length.get()).isEqualTo(2);
            assertThat(jedis.blpop(1, "l")).containsExactly("l", "a");
        }
    }

    private static Reply push(String... words) {
        return new Reply.Push(Stream.of(words).map(Reply::bulk).toList());
    }
}
