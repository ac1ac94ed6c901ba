package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What fixtures cannot check of dialects: their names, and what needs a clock that stands still or many commands. */
class DialectTest {
    private final Engine engine = Engine.builder()
            .dialect(Dialect.REDIS_7_4)
            .clock(InstantSource.fixed(Instant.ofEpochSecond(1_800_000_000)))
            .start();
    private final EngineClient client = engine.connect();

    @AfterEach
    void close() {
        engine.close();
    }

    @ParameterizedTest
    @EnumSource
    void isFoundByItsNameAndReportsItsVersion(Dialect dialect) {
        try (Engine other =
                Engine.builder().dialect(Dialect.named(dialect.toString())).start()) {
            assertThat(((Reply.Bulk) other.connect().call("INFO", "server")).text())
                    .contains(dialect.server() + "_version:" + dialect.version() + "\r\n");
        }
    }

    /** Other modules find a dialect's definition by its name. */
    @Test
    void eachHasTheDefinitionOfItsOwnName() {
        assertThat(Dialect.values())
                .allSatisfy(dialect -> assertThat(dialect.spec.name()).isEqualTo(dialect.name()));
        assertThat(DialectSpec.values()).hasSameSizeAs(Dialect.values());
    }

    @Test
    void anUnknownNameIsRefusedWithTheKnownOnes() {
        assertThatThrownBy(() -> Dialect.named("redis-6.2"))
                .hasMessageContaining("redis-7.0, redis-7.2, redis-7.4, valkey-8.0");
    }

    @Test
    void vectorSetsAreRefusedByNameOnlyWhereTheServerHasThem() {
        try (Engine later = Engine.builder().dialect(Dialect.REDIS_8_0).start()) {
            assertThat(later.connect().call("VCARD", "k"))
                    .isEqualTo(
                            new Reply.Err(
                                    "ERR unsupported command 'vcard': the Understudy engine has no modules, such as vector sets"));
        }
        assertThat(((Reply.Err) client.call("VCARD", "k")).text()).startsWith("ERR unknown command 'VCARD'");
    }

    @Test
    void fieldsExpireWithTheClockAndUntouched() {
        client.call("HSET", "h", "a", "1", "b", "2");
        client.call("HEXPIRE", "h", "10", "FIELDS", "1", "a");
        client.call("HEXPIRE", "h", "20", "FIELDS", "1", "b");

        engine.advanceClock(Duration.ofSeconds(10));
        assertThat(client.call("HLEN", "h")).isEqualTo(Reply.integer(2));
        engine.advanceClock(Duration.ofMillis(1));
        assertThat(client.call("HKEYS", "h")).isEqualTo(Reply.array(Reply.bulk("b")));
        engine.advanceClock(Duration.ofSeconds(10));
        assertThat(client.call("DBSIZE")).isEqualTo(Reply.integer(0));
    }

    @Test
    void aKeyThatReplacesAHashOutlivesItsFields() {
        client.call("HSET", "h", "a", "1");
        client.call("HEXPIRE", "h", "10", "FIELDS", "1", "a");
        client.call("SET", "h", "text");

        engine.advanceClock(Duration.ofMinutes(1));

        assertThat(client.call("GET", "h")).isEqualTo(Reply.bulk("text"));
    }

    @Test
    void evalKeepsTheLastFiveHundredScriptsAndAllThatWereLoaded() {
        client.call("SCRIPT", "LOAD", "return 'kept'");
        for (int i = 1; i <= 501; i++) {
            client.call("EVAL", "return " + i, "0");
        }

        String first = ((Reply.Bulk) client.call("EVAL", "return redis.sha1hex('return 1')", "0")).text();
        String kept = ((Reply.Bulk) client.call("EVAL", "return redis.sha1hex(ARGV[1])", "0", "return 'kept'")).text();
        assertThat(client.call("SCRIPT", "EXISTS", first, kept))
                .isEqualTo(Reply.array(Reply.integer(0), Reply.integer(1)));
    }
}
