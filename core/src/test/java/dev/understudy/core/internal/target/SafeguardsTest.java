package dev.understudy.core.internal.target;

import static dev.understudy.core.internal.target.BundledRedisTest.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SafeguardsTest {
    @ParameterizedTest(name = "without {0}")
    @ValueSource(strings = {"INFO", "DBSIZE", "SELECT"})
    void refusesKeysInAnyDatabaseAndTouchesNothing(String missingCommand) {
        try (Target redis = BundledRedis.start("--rename-command", missingCommand, "")) {
            Target theirs = byUri(redis, "127.0.0.1");
            assertThatNoException().isThrownBy(() -> Safeguards.requireEmpty(theirs, false));
            call(redis, "SET", "k", "v");
            call(redis, "MOVE", "k", "15");

            assertThatThrownBy(() -> Safeguards.requireEmpty(theirs, false))
                    .isInstanceOf(CannotRunException.class)
                    .hasMessageContainingAll("holds data (1 key in database 15)", "--allow-flush");
            assertThatNoException().isThrownBy(() -> Safeguards.requireEmpty(theirs, true));
            assertThatNoException().isThrownBy(() -> Safeguards.requireEmpty(redis, false));
            call(redis, "SWAPDB", "0", "15");
            assertThat(call(redis, "GET", "k")).isEqualTo(Reply.bulk("v"));
        }
    }

    @Test
    void refusesFunctionLibraries() {
        try (Target redis = BundledRedis.start()) {
            call(redis, "FUNCTION", "LOAD", "#!lua name=lib\nredis.register_function('f', function() return 1 end)");

            assertThatThrownBy(() -> Safeguards.requireEmpty(byUri(redis, "127.0.0.1"), false))
                    .hasMessageContaining("holds data (1 function library)");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"-info -select", "-info -dbsize -keys", "-function|list"})
    void refusesAServerThatWillNotSay(String withheld) {
        try (Target redis = BundledRedis.start(("--user default on nopass ~* +@all " + withheld).split(" ", -1))) {
            assertThatThrownBy(() -> Safeguards.requireEmpty(byUri(redis, "127.0.0.1"), false))
                    .hasMessageContaining("may hold data");
        }
    }

    @Test
    void knowsOneServerByItsRunIdOrItsAddress() {
        try (Target one = BundledRedis.start();
                Target anonymous = BundledRedis.start("--rename-command", "INFO", "")) {
            Target forwarded = new RunningTarget(anonymous.endpoint(), one.server(), "a tunnel", null);

            assertThat(Safeguards.sameServer(one, forwarded)).isTrue();
            assertThat(Safeguards.sameServer(anonymous, byUri(anonymous, "localhost")))
                    .isTrue();
            assertThat(Safeguards.sameServer(one, anonymous)).isFalse();
        }
    }

    private static Target byUri(Target server, String host) {
        return TargetSpec.parse("redis://" + host + ":" + server.endpoint().port())
                .start();
    }
}
