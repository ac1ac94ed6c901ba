package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.KeyValue;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScoredValue;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;

/** Lettuce, with its default settings, which speak RESP3. */
@ExtendWith(EngineExtension.class)
@Timeout(120)
class LettuceTest {
    @Test
    void runsCommandsTransactionsAndScripts(Engine engine) {
        try (RedisClient client = RedisClient.create(engine.uri().toString())) {
            RedisCommands<String, String> redis = client.connect().sync();
            redis.hset("hash", "f", "v");
            redis.zadd("zset", 1.5, "m");
            redis.multi();
            redis.incr("n");
            List<Object> results = redis.exec().stream().toList();
            Long sum = redis.eval("return redis.call('incrby', KEYS[1], 10)", ScriptOutputType.INTEGER, "n");

            assertThat(redis.hgetall("hash")).isEqualTo(Map.of("f", "v"));
            assertThat(redis.zrangeWithScores("zset", 0, -1)).containsExactly(ScoredValue.just(1.5, "m"));
            assertThat(results).containsExactly(1L);
            assertThat(sum).isEqualTo(11);
        }
    }

    @Test
    void waitsForPushesAndPublishedMessages(Engine engine) throws Exception {
        try (RedisClient client = RedisClient.create(engine.uri().toString())) {
            CompletableFuture<String> published = new CompletableFuture<>();
            StatefulRedisPubSubConnection<String, String> subscriber = client.connectPubSub();
            subscriber.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void message(String channel, String message) {
                    published.complete(message);
                }
            });
            subscriber.sync().subscribe("news");
            RedisFuture<KeyValue<String, String>> popped =
                    client.connect().async().blpop(0, "jobs");

            RedisCommands<String, String> redis = client.connect().sync();
            redis.publish("news", "hello");
            redis.rpush("jobs", "first");

            assertThat(published.get()).isEqualTo("hello");
            assertThat(popped.get()).isEqualTo(KeyValue.just("jobs", "first"));
        }
    }
}
