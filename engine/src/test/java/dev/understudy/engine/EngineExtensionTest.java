package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

@ExtendWith(EngineExtension.class)
class EngineExtensionTest {
    private static final List<Engine> USED = new ArrayList<>();

    @BeforeEach
    void setUp(Engine engine, EngineClient client) {
        USED.add(engine);
        client.call("INCR", "set-ups");
    }

    @AfterAll
    static void everyEngineWasClosed() {
        assertThat(USED)
                .isNotEmpty()
                .allSatisfy(engine -> assertThatThrownBy(engine::connect).hasMessageContaining("closed"));
    }

    @RepeatedTest(2)
    void eachTestHasACleanEngineThatItsSetUpShares(EngineClient client) {
        assertThat(client.call("GET", "set-ups")).isEqualTo(Reply.bulk("1"));
    }

    @Test
    void aSessionExpires(Engine engine) {
        try (Jedis jedis = new Jedis(engine.uri())) {
            jedis.set("session", "ada");
            jedis.expire("session", 3600);
            engine.advanceClock(Duration.ofHours(2));
            assertThat(jedis.get("session")).isNull();
        }
    }

    @Nested
    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    class OnceBeforeAllHasTakenAnEngine {
        private Engine shared;

        @BeforeAll
        void fill(Engine engine) {
            shared = engine;
        }

        @RepeatedTest(2)
        void everyTestGetsThatOneAndLeavesNoClientOnIt(Engine engine, EngineClient client, RepetitionInfo repetition) {
            assertThat(engine).isSameAs(shared);
            assertThat(client.call("GET", "set-ups"))
                    .isEqualTo(Reply.bulk(Integer.toString(repetition.getCurrentRepetition())));
            assertThat(((Reply.Bulk) client.call("INFO", "clients")).text()).contains("connected_clients:2\r");
        }
    }
}
