package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.understudy.resp.Reply;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** What a test can see and do beyond sending commands: recording, faults and restarts. */
class FaultTest {
    private static final int TIMEOUT_MILLIS = 60_000;

    @RegisterExtension
    static final EngineExtension ENGINES = new EngineExtension(
            Engine.builder().password("p@ss:w/rd +100% é").clock(InstantSource.fixed(Instant.EPOCH)));

    private Engine engine;
    private EngineClient own;
    private Jedis jedis;

    @BeforeEach
    void connect(Engine engine, EngineClient own) {
        this.engine = engine;
        this.own = own;
        jedis = new Jedis(engine.uri(), TIMEOUT_MILLIS);
        jedis.ping();
    }

    @AfterEach
    void disconnect() {
        jedis.close();
    }

    @Test
    void theUriCarriesThePassword() {
        assertThat(engine.uri().getUserInfo()).isEqualTo("default:p@ss:w/rd +100% é");
        assertThat(jedis.dbSize()).isZero();
    }

    @Test
    void recordsWhatComesOverSocketsEvenIfItIsRefused() {
        assertThatThrownBy(engine::commands)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("recordCommands");
        engine.recordCommands();
        jedis.set("k", "é");
        jedis.append("k", "!");
        own.call("GET", "k");
        assertThatThrownBy(() -> jedis.mget(new String[0])).hasMessageContaining("wrong number");

        assertThat(engine.commands())
                .containsExactly(List.of("SET", "k", "é"), List.of("APPEND", "k", "!"), List.of("MGET"));
        engine.recordCommands();
        assertThat(engine.commands()).isEmpty();
    }

    @Test
    void anErrorTakesThePlaceOfSoManyMatchingCommands() {
        engine.inject(Fault.error("LOADING not yet").on("incr", "a").times(2));

        assertThat(jedis.incr("A")).isEqualTo(1);
        assertThat(jedis.decr("a")).isEqualTo(-1);
        assertThat(own.call("INCR", "a")).isEqualTo(Reply.integer(0));
        assertThatThrownBy(() -> jedis.incr("a")).hasMessage("LOADING not yet");
        assertThatThrownBy(() -> jedis.incr("a")).hasMessage("LOADING not yet");
        assertThat(jedis.incr("a")).isEqualTo(1);
    }

    @Test
    void theOldestFaultAppliesUntilAllAreCleared() {
        engine.inject(Fault.error("ERR first").on("client", "id"));
        engine.inject(Fault.error("ERR second"));

        assertThatThrownBy(jedis::clientId).hasMessage("ERR first");
        assertThatThrownBy(jedis::clientGetname).hasMessage("ERR second");
        engine.clearFaults();
        assertThat(jedis.clientId()).isPositive();
    }

    @Test
    void anErrorSpoilsATransaction() {
        engine.inject(Fault.error("OOM full").on("SET"));
        var transaction = jedis.multi();
        transaction.incr("n");
        transaction.set("k", "v");

        assertThatThrownBy(transaction::exec).hasMessageContaining("EXECABORT");
        assertThat(own.call("DBSIZE")).isEqualTo(Reply.integer(0));
    }

    @Test
    void aDelayHoldsOneClientAndItsPipelineUntilTheClockHasMoved() {
        engine.inject(Fault.delay(Duration.ofMinutes(2)).on("SET"));
        engine.recordCommands();
        CompletableFuture<List<Object>> replies = CompletableFuture.supplyAsync(() -> {
            var pipeline = jedis.pipelined();
            pipeline.set("k", "v");
            pipeline.get("k");
            return pipeline.syncAndReturnAll();
        });
        await().until(() -> !engine.commands().isEmpty());

        engine.advanceClock(Duration.ofMinutes(1));
        assertThat(own.call("DBSIZE")).isEqualTo(Reply.integer(0));
        engine.advanceClock(Duration.ofMinutes(1));
        assertThat(replies.join()).containsExactly("OK", "v");
    }

    @Test
    void clearingFaultsEndsADelay() {
        engine.inject(Fault.delay(ChronoUnit.FOREVER.getDuration()));
        engine.recordCommands();
        CompletableFuture<Long> reply = CompletableFuture.supplyAsync(() -> jedis.incr("n"));
        await().until(() -> !engine.commands().isEmpty());

        engine.clearFaults();

        assertThat(reply.join()).isEqualTo(1);
    }

    @Test
    void aDisconnectComesBeforeTheCommand() {
        engine.inject(Fault.disconnect().on("INCR"));

        assertThatThrownBy(() -> jedis.incr("n")).isInstanceOf(JedisConnectionException.class);
        assertThat(own.call("GET", "n")).isEqualTo(Reply.Nil.BULK);
    }

    @Test
    void aLostReplyComesAfterIt() {
        engine.inject(Fault.lostReply().on("INCR"));

        assertThatThrownBy(() -> jedis.incr("n")).isInstanceOf(JedisConnectionException.class);
        assertThat(own.call("GET", "n")).isEqualTo(Reply.bulk("1"));
    }

    @Test
    void aFaultThatCannotHappenIsRefused() {
        assertThatThrownBy(() -> engine.inject(Fault.disconnect().on("GET k")))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("no command begins with \"GET k\"");
        assertThatThrownBy(() -> Fault.disconnect().times(0)).hasMessageContaining("at least once");
        assertThatThrownBy(() -> Fault.error("ERR a\r\n+OK")).hasMessageContaining("one line");
        assertThatThrownBy(() -> Fault.delay(Duration.ofSeconds(-1))).hasMessageContaining("negative");
    }

    @Test
    void disconnectedClientsAreGoneAtOnce() {
        engine.disconnectClients();

        assertThat(((Reply.Bulk) own.call("INFO", "clients")).text()).contains("connected_clients:1\r");
        assertThatThrownBy(jedis::ping).isInstanceOf(JedisConnectionException.class);
    }

    @Test
    void aRestartKeepsKeysAndFunctionsAndForgetsScripts() {
        jedis.set("k", "v");
        jedis.expire("k", 100);
        jedis.functionLoad("#!lua name=lib\nredis.register_function('one', function() return 1 end)");
        String script = jedis.scriptLoad("return 1");
        String before = runId(jedis);

        engine.restart();

        assertThatThrownBy(jedis::ping).isInstanceOf(JedisConnectionException.class);
        try (Jedis again = new Jedis(engine.uri(), TIMEOUT_MILLIS)) {
            assertThat(again.ttl("k")).isEqualTo(100);
            assertThat(again.fcall("one", List.of(), List.of())).isEqualTo(1L);
            assertThat(again.scriptExists(script)).isFalse();
            assertThat(runId(again)).isNotEqualTo(before);
        }
    }

    @Test
    void anOfflineEngineRefusesConnectionsUntilItRestarts() {
        jedis.set("k", "v");
        URI uri = engine.uri();

        engine.goOffline();

        assertThatThrownBy(jedis::ping).isInstanceOf(JedisConnectionException.class);
        assertThatThrownBy(() -> new Socket(engine.host(), engine.port()).close())
                .isInstanceOf(ConnectException.class);
        engine.restart();
        try (Jedis again = new Jedis(uri, TIMEOUT_MILLIS)) {
            assertThat(again.get("k")).isEqualTo("v");
        }
    }

    @Test
    void aRestartWaitsForNoRunawayScript() {
        own.call("CONFIG", "SET", "busy-reply-threshold", "1");
        CompletableFuture<Object> script = CompletableFuture.supplyAsync(() -> jedis.eval("while true do end"));
        await().atMost(Duration.ofMillis(TIMEOUT_MILLIS)).until(() -> own.call("PING") instanceof Reply.Err);

        assertThatThrownBy(engine::restart)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("SCRIPT KILL");
        engine.disconnectClients();
        assertThatThrownBy(script::join).hasCauseInstanceOf(JedisConnectionException.class);
        assertThat(own.call("SCRIPT", "KILL")).isEqualTo(Reply.OK);
    }

    private static String runId(Jedis client) {
        return client.info("server")
                .lines()
                .filter(line -> line.startsWith("run_id:"))
                .findFirst()
                .orElseThrow();
    }
}
