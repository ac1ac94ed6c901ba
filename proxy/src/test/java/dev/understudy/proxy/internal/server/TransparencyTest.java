package dev.understudy.proxy.internal.server;

import static dev.understudy.proxy.internal.server.Rig.ask;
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
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;
import redis.clients.jedis.Transaction;

/** A client cannot tell the proxy from the primary. */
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

    /** Each script is written at once and followed by a half-close. The primary itself says what must come back. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET k \"a b\"||GET k|*0|*2|$3|GET|$1|k|INCR k|NOSUCH",
                "INCR n|*2|$3|GET|x|INCR n",
                "INCR n|GET \"n|INCR n",
                "INCR n|QUIT|INCR n",
                "INCR n|SELECT 1|INCR n|SELECT 99|INCR n|RESET|INCR n",
                "INCR n|WATCH n|INCR n|MULTI|INCR n|EXEC|INCR n|MULTI|INCR n|EXEC|INCR n",
                "RPUSH l a|INCR n|BLPOP l 0|INCR n|CLIENT SETNAME me|INCR n|CLIENT GETNAME",
                "CLIENT REPLY OFF|INCR n|CLIENT REPLY SKIP|INCR n|CLIENT REPLY ON|CLIENT REPLY SKIP|INCR n|INCR n|CLIENT REPLY X",
                "CLIENT REPLY OFF|MULTI|INCR n|EXEC|NOSUCH|RESET|GET n",
                "SUBSCRIBE a b|PSUBSCRIBE c*|PING|GET k|UNSUBSCRIBE|SUNSUBSCRIBE|SUBSCRIBE|PUNSUBSCRIBE|UNSUBSCRIBE x|INCR n",
                "RPUSH l message a b|SUBSCRIBE a|RESET|LRANGE l 0 -1|INCR n",
                "MULTI|SUBSCRIBE a b|EXEC|PING",
                "MULTI|INCR n|RESET|GET n|MULTI|INCR n",
                "DEBUG PROTOCOL attrib|INCR n|WAIT 0 0|INCR n",
            })
    void givesTheBytesThatThePrimaryGives(String script) throws Exception {
        byte[] request = Ascii.bytes(script.replace("|", "\r\n") + "\r\n");
        String direct = converse(primary.endpoint().port(), request);
        ask(primary, "FLUSHALL");
        awaitLane(rig.client());

        assertThat(converse(rig.proxy.port(), request)).isNotEmpty().isEqualTo(direct);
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
    void waitFollowsTheClientsWritesAndHoldsUpNobody() throws Exception {
        RespConnection writer = rig.client();
        RespConnection other = rig.client();
        awaitLane(writer);
        awaitLane(other);
        long own = Fields.integer(run(writer, "CLIENT ID"), -1);
        run(writer, "INCR n");
        writer.send(Rig.command("WAIT 1 0"));
        writer.flush();
        awaitBlocked(1);

        assertThat(Fields.text(ask(primary, "CLIENT LIST ID " + own))).doesNotContain("cmd=wait");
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

    private static String converse(int port, byte[] request) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout((int) Rig.PATIENCE.toMillis());
            socket.getOutputStream().write(request);
            socket.shutdownOutput();
            return Ascii.text(socket.getInputStream().readAllBytes());
        }
    }
}
