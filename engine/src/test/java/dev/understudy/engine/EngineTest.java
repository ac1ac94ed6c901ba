package dev.understudy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.resp.Reply;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The embedding API. What commands answer is checked in fixtures. */
class EngineTest {
    private final Engine engine = Engine.builder()
            .clock(InstantSource.fixed(Instant.ofEpochSecond(1_800_000_000)))
            .start();
    private final EngineClient client = engine.connect();

    @AfterEach
    void close() {
        engine.close();
    }

    @Test
    void enginesShareNothing() {
        try (Engine other = Engine.start()) {
            client.call("SET", "k", "v");

            assertThat(other.connect().call("GET", "k")).isEqualTo(Reply.Nil.BULK);
        }
    }

    @Test
    void closingFreesThePortAndLeavesNoThread() throws IOException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        Engine other = Engine.start();
        try (Socket socket = new Socket(other.host(), other.port())) {
            socket.getOutputStream().write("PING\r\n".getBytes(UTF_8));
            assertThat(socket.getInputStream().readNBytes(7)).asString(UTF_8).isEqualTo("+PONG\r\n");

            other.close();

            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
        assertThat(Thread.getAllStackTraces().keySet()).isSubsetOf(before);
        Engine.builder().port(other.port()).start().close();
    }

    @Test
    void aPortInUseIsNamed() {
        assertThatThrownBy(() -> Engine.builder().port(engine.port()).start())
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("cannot listen on")
                .hasMessageContaining(":" + engine.port());
    }

    @Test
    void advancingTheClockExpiresKeysToTheMillisecond() {
        client.call("SET", "k", "v", "EX", "3600");

        engine.advanceClock(Duration.ofHours(1));
        assertThat(client.call("PTTL", "k")).isEqualTo(Reply.integer(0));

        engine.advanceClock(Duration.ofMillis(1));
        assertThat(client.call("DBSIZE")).isEqualTo(Reply.integer(0));
    }

    @Test
    void advancingTheClockTimesOutABlockedCommand() {
        CompletableFuture<Reply> pop = blockedPop("60");

        engine.advanceClock(Duration.ofMinutes(1));

        assertThat(pop.join()).isEqualTo(Reply.Nil.ARRAY);
    }

    @Test
    void closingReleasesABlockedCaller() {
        CompletableFuture<Reply> pop = blockedPop("0");

        engine.close();

        assertThatThrownBy(pop::join).hasCauseInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> client.call("PING")).hasMessageContaining("closed");
        assertThatThrownBy(engine::connect).hasMessageContaining("closed");
    }

    @Test
    void shutdownStopsTheEngine() {
        assertThatThrownBy(() -> client.call("SHUTDOWN", "NOSAVE")).hasMessageContaining("closed");

        engine.awaitStop();
    }

    @Test
    void aCallerCannotAlterStoredBytes() {
        byte[] value = {1};
        client.call("SET".getBytes(UTF_8), "k".getBytes(UTF_8), value);
        value[0] = 2;
        ((Reply.Bulk) client.call("GET", "k")).bytes()[0] = 3;

        assertThat(client.call("GET", "k")).isEqualTo(Reply.bulk(new byte[] {1}));
    }

    @Test
    void aPushIsNotTakenForAReply() {
        client.call("HELLO", "3");
        client.call("SUBSCRIBE", "news");

        assertThat(client.call("PUBLISH", "news", "hi")).isEqualTo(Reply.integer(1));
        assertThat(client.poll(Duration.ZERO))
                .hasValue(new Reply.Push(List.of(Reply.bulk("message"), Reply.bulk("news"), Reply.bulk("hi"))));
        assertThat(client.poll(Duration.ZERO)).isEmpty();
    }

    @Test
    void whatIsLeftOutIsRefusedWithItsReason() {
        assertThat(client.call("BGSAVE"))
                .isEqualTo(new Reply.Err("ERR unsupported command 'bgsave': the Understudy engine has no persistence"));
        assertThat(client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lru")
                        .toString())
                .contains("does not evict");
    }

    private CompletableFuture<Reply> blockedPop(String timeout) {
        CompletableFuture<Reply> pop =
                CompletableFuture.supplyAsync(() -> engine.connect().call("BLPOP", "list", timeout));
        await().atMost(Duration.ofMinutes(1))
                .failFast(pop::isDone)
                .until(() ->
                        ((Reply.Bulk) client.call("INFO", "clients")).text().contains("blocked_clients:1"));
        return pop;
    }
}
