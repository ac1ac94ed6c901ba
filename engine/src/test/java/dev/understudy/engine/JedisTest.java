package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.AbstractPipeline;
import redis.clients.jedis.AbstractTransaction;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.Response;
import redis.clients.jedis.resps.Tuple;

/** Jedis, with its default settings. */
@ExtendWith(EngineExtension.class)
@Timeout(120)
class JedisTest {
    @Test
    void storesEachType(Engine engine) {
        try (RedisClient jedis = RedisClient.create(engine.uri())) {
            jedis.set("string", "välue");
            jedis.hset("hash", Map.of("f", "v"));
            jedis.rpush("list", "a", "b");
            jedis.sadd("set", "m");
            jedis.zadd("zset", 1.5, "m");

            assertThat(jedis.get("string")).isEqualTo("välue");
            assertThat(jedis.hgetAll("hash")).isEqualTo(Map.of("f", "v"));
            assertThat(jedis.blpop(1, "list")).containsExactly("list", "a");
            assertThat(jedis.smembers("set")).containsExactly("m");
            assertThat(jedis.zrangeWithScores("zset", 0, -1)).containsExactly(new Tuple("m", 1.5));
        }
    }

    @Test
    void runsPipelinesTransactionsAndScripts(Engine engine) {
        try (RedisClient jedis = RedisClient.create(engine.uri())) {
            try (AbstractPipeline pipeline = jedis.pipelined()) {
                pipeline.incr("n");
                Response<Long> second = pipeline.incr("n");
                pipeline.sync();
                assertThat(second.get()).isEqualTo(2);
            }
            try (AbstractTransaction transaction = jedis.multi()) {
                transaction.incr("n");
                assertThat(transaction.exec()).containsExactly(3L);
            }
            String digest = jedis.scriptLoad("return redis.call('incrby', KEYS[1], ARGV[1])");
            assertThat(jedis.evalsha(digest, List.of("n"), List.of("10"))).isEqualTo(13L);
        }
    }

    @Test
    void receivesPublishedMessages(Engine engine) {
        List<String> received = new ArrayList<>();
        try (RedisClient jedis = RedisClient.create(engine.uri())) {
            jedis.subscribe(
                    new JedisPubSub() {
                        @Override
                        public void onSubscribe(String channel, int count) {
                            jedis.publish(channel, "hello");
                        }

                        @Override
                        public void onMessage(String channel, String message) {
                            received.add(message);
                            unsubscribe();
                        }
                    },
                    "news");
        }

        assertThat(received).containsExactly("hello");
    }
}
