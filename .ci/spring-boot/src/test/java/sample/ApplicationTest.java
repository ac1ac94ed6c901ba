package sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.Engine;
import dev.understudy.engine.EngineClient;
import dev.understudy.engine.EngineExtension;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@SpringBootTest(classes = ApplicationTest.Application.class)
class ApplicationTest {
    static final Engine ENGINE = Engine.builder().password("p@ss:w/rd 100%").start();

    @SpringBootApplication
    static class Application {}

    @DynamicPropertySource
    static void redis(DynamicPropertyRegistry properties) {
        properties.add("spring.data.redis.url", () -> ENGINE.uri().toString());
    }

    @Autowired
    StringRedisTemplate redis;

    @Test
    void aSessionExpires() {
        redis.opsForValue().set("session", "ada", Duration.ofHours(1));
        assertThat(redis.opsForValue().get("session")).isEqualTo("ada");

        ENGINE.advanceClock(Duration.ofHours(2));

        assertThat(redis.opsForValue().get("session")).isNull();
    }

    @Test
    void aScriptRuns() {
        RedisScript<Long> add = RedisScript.of("return redis.call('INCRBY', KEYS[1], 2)", Long.class);

        assertThat(redis.execute(add, List.of("counter"))).isEqualTo(2);
    }

    /** Netty would fall back on the JDK's selectors without a word. */
    @Test
    void theRelocatedNettyFindsItsNativeLibrary() throws IOException {
        assertThat(Files.readString(Path.of("/proc/self/maps"))).contains("libunderstudy_netty_transport_native_epoll");
    }

    @Nested
    @ExtendWith(EngineExtension.class)
    class WithTheExtension {
        @Test
        void aTestGetsAClient(EngineClient client) {
            assertThat(client.call("DBSIZE")).isEqualTo(Reply.integer(0));
        }
    }
}
