package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What happens on a socket, beyond the reach of a fixture. */
class SocketTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final Engine engine = Engine.start();
    private final EngineClient admin = engine.connect();

    @AfterEach
    void close() {
        engine.close();
    }

    @Test
    void aClientMaySendAWholePipelineBeforeItReads() throws IOException {
        byte[] value = new byte[1000];
        try (RespConnection client = connect()) {
            for (int i = 0; i < 10_000; i++) {
                client.send(Ascii.bytes("ECHO"), value);
                client.send(RespConnection.command("INCR", "n"));
            }
            for (int i = 1; i <= 10_000; i++) {
                assertThat(client.read()).isEqualTo(Reply.bulk(value));
                assertThat(client.read()).isEqualTo(Reply.integer(i));
            }
        }
    }

    @Test
    void aLargeValueComesBackWholeAndInOrder() throws IOException {
        byte[] value = new byte[5_000_003];
        new Random(1).nextBytes(value);
        try (RespConnection client = connect()) {
            client.send(Ascii.bytes("SET"), Ascii.bytes("k"), value);
            client.send(RespConnection.command("MGET", "k", "nokey", "k"));

            assertThat(client.read()).isEqualTo(Reply.OK);
            assertThat(client.read().equals(Reply.array(Reply.bulk(value), Reply.Nil.BULK, Reply.bulk(value))))
                    .isTrue();
        }
    }

    @Test
    void aClientThatStopsSendingStillGetsItsReplies() throws IOException {
        try (Socket socket = new Socket(engine.host(), engine.port())) {
            socket.getOutputStream().write(Ascii.bytes("SET k v\r\nGET k\r\n"));
            socket.shutdownOutput();

            assertThat(Ascii.text(socket.getInputStream().readAllBytes())).isEqualTo("+OK\r\n$1\r\nv\r\n");
        }
    }

    @Test
    void theBodyOfAnHttpRequestNeverRuns() throws IOException {
        try (RespConnection client = connect()) {
            client.sendRaw(Ascii.bytes("POST / HTTP/1.1\r\nHost: localhost\r\n\r\nSET k v\r\n"));

            assertThatThrownBy(client::read).hasMessageContaining("closed");
            assertThat(admin.call("EXISTS", "k")).isEqualTo(Reply.integer(0));
        }
    }

    @Test
    void aSubscriberThatDoesNotReadIsDropped() throws IOException {
        admin.call("CONFIG", "SET", "client-output-buffer-limit", "pubsub 1mb 0 0");
        try (RespConnection subscriber = connect()) {
            subscriber.call("SUBSCRIBE", "news");
            String message = "x".repeat(50_000);

            assertThat(Stream.generate(() -> admin.call("PUBLISH", "news", message))
                            .limit(1000))
                    .endsWith(Reply.integer(0));
        }
    }

    @Test
    void clientsBeyondTheLimitAreTurnedAway() throws IOException {
        admin.call("CONFIG", "SET", "maxclients", "1");
        try (RespConnection extra = connect()) {
            assertThat(extra.read()).isEqualTo(new Reply.Err("ERR max number of clients reached"));
        }
    }

    @Test
    void anIdleClientIsDroppedAfterTheTimeout() throws IOException {
        try (RespConnection idle = connect()) {
            idle.call("CONFIG", "SET", "timeout", "600");

            engine.advanceClock(Duration.ofMinutes(11));

            assertThatThrownBy(idle::read).hasMessageContaining("closed");
        }
    }

    private RespConnection connect() throws IOException {
        return new RespConnection(new Socket(engine.host(), engine.port()), TIMEOUT);
    }
}
