package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

/** Changes to the default user, which a fixture must not make on someone's server: they could lock everyone out. */
@ExtendWith(EngineExtension.class)
class DefaultUserTest {
    @Test
    void aUserOfItsOwnReplacesTheDefaultOne(Engine engine, EngineClient admin) {
        admin.call("ACL", "SETUSER", "app", "on", ">pw", "+@all");
        admin.call("ACL", "SETUSER", "default", "off");

        try (Jedis jedis = new Jedis(engine.uri())) {
            assertThatThrownBy(jedis::ping).hasMessageStartingWith("NOAUTH");
            assertThatThrownBy(() -> jedis.auth("default", "any")).hasMessageStartingWith("WRONGPASS");
            jedis.auth("app", "pw");
            assertThat(jedis.aclWhoAmI()).isEqualTo("app");
        }
    }

    @Test
    void requirepassReplacesThePasswordsOfTheDefaultUser(Engine engine, EngineClient admin) {
        admin.call("ACL", "SETUSER", "default", ">old");
        admin.call("CONFIG", "SET", "requirepass", "new");

        try (Jedis jedis = new Jedis(engine.uri())) {
            assertThatThrownBy(() -> jedis.auth("old")).hasMessageStartingWith("WRONGPASS");
            assertThat(jedis.auth("new")).isEqualTo("OK");
        }
    }
}
