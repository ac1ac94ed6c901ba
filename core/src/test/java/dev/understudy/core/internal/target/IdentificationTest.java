package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentificationTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            redis_version:7.4.1,                                          Redis 7.4.1,      7.4.1
            redis_version:7.2.4 server_name:valkey valkey_version:8.0.1,  Valkey 8.0.1,     7.2.4
            redis_version:6.2.11 dragonfly_version:df-v1.21.2,            Dragonfly 1.21.2, 6.2.11
            redis_version:6.3.4 mvcc_depth:0,                             KeyDB 6.3.4,      6.3.4
            redis_version:7.0.15 understudy_version:0.1.0,                Understudy 0.1.0, 7.0.15
            redis_version:7.0.1<b> server_name:<script>,                  Redis 7.0.1,      7.0.1
            """)
    void tellsProductsApartByTheirInfo(String lines, String name, String redisVersion) {
        Info info = Info.of(Reply.bulk("# Server\r\n" + lines.replace(" ", "\r\n")));

        ServerInfo server = Identification.fromInfo(info).orElseThrow();

        assertThat(server.displayName()).isEqualTo(name);
        assertThat(server.redisVersion()).isEqualTo(redisVersion);
    }

    @Test
    void knowsOurEngineFromRedisAndStopsIt() {
        Target engine = TargetSpec.parse("engine").start();
        try (engine) {
            assertThat(engine.description()).startsWith("Understudy ").endsWith(" (engine, dialect redis-7.0)");
            assertThat(engine.server().redisVersion()).isEqualTo("7.0.15");
        }
        assertThat(Identification.ask(engine.endpoint(), "PING")).isEmpty();
    }

    @Test
    void fallsBackOnHelloWithoutInfo() {
        try (Target redis = BundledRedis.start("--rename-command", "INFO", "")) {
            assertThat(redis.server()).isEqualTo(new ServerInfo("redis", "7.0.15", "7.0.15", ""));
        }
    }

    @Test
    void acceptsAServerThatWillNotSay() {
        try (Target redis = BundledRedis.start("--rename-command", "INFO", "", "--rename-command", "HELLO", "")) {
            assertThat(redis.description()).isEqualTo("Unknown server (bundled)");
        }
    }

    @Test
    void logsInAndLeavesTheServerRunning() {
        try (Target redis = BundledRedis.start("--requirepass", "s3cret", "--user", "app", "on", ">p@ss", "+@all")) {
            String address = "127.0.0.1:" + redis.endpoint().port();
            try (Target reached =
                    TargetSpec.parse("redis://app:p%40ss@" + address + "/2").start()) {
                assertThat(reached.description()).isEqualTo("Redis 7.0.15 (redis://" + address + "/2)");
                assertThat(BundledRedisTest.call(reached, "ACL", "WHOAMI")).isEqualTo(Reply.bulk("app"));
            }
            assertThatThrownBy(TargetSpec.parse("redis://" + address)::start).hasMessageContaining("needs a password");
            assertThatThrownBy(TargetSpec.parse("redis://:wr0ng@" + address)::start)
                    .isInstanceOf(CannotRunException.class)
                    .hasMessageContaining("WRONGPASS")
                    .hasMessageNotContaining("wr0ng");
        }
    }

    @Test
    void keepsThePasswordOutOfAnErrorThatQuotesIt() {
        try (Target redis = BundledRedis.start("--rename-command", "AUTH", "")) {
            assertThatThrownBy(TargetSpec.parse(
                            "redis://:s3cret@127.0.0.1:" + redis.endpoint().port())::start)
                    .hasMessageContaining("unknown command")
                    .hasMessageNotContaining("s3cret");
        }
    }

    @Test
    void namesTheAddressWhereNothingListens() {
        String uri = "redis://127.0.0.1:" + BundledRedis.freePort();

        assertThatThrownBy(TargetSpec.parse(uri)::start)
                .isInstanceOf(CannotRunException.class)
                .hasMessageStartingWith("cannot connect to " + uri);
    }
}
