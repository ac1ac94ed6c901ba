package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.Redisson;
import org.redisson.api.RBlockingQueue;
import org.redisson.api.RFuture;
import org.redisson.api.RLock;
import org.redisson.api.RMapCache;
import org.redisson.api.RReadWriteLock;
import org.redisson.api.RSemaphore;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

/** Redisson, with its default settings. Its objects are Lua scripts on binary values, with pub/sub to wake waiters. */
@Timeout(120)
class RedissonTest {
    private static final long ONE_THREAD = 1;
    private static final long ANOTHER_THREAD = 2;

    private static Engine engine;
    private static RedissonClient redisson;

    @BeforeAll
    static void connect() {
        engine = Engine.start();
        Config config = new Config();
        config.useSingleServer().setAddress(engine.uri().toString());
        redisson = Redisson.create(config);
    }

    @AfterAll
    static void close() {
        redisson.shutdown();
        engine.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLockPassesToItsWaiter(boolean fair) throws Exception {
        RLock lock = fair ? redisson.getFairLock("fair") : redisson.getLock("plain");
        assertThat(lock.tryLockAsync(ONE_THREAD).get()).isTrue();
        assertThat(lock.tryLockAsync(ANOTHER_THREAD).get()).isFalse();

        RFuture<Void> waiter = lock.lockAsync(ANOTHER_THREAD);
        lock.unlockAsync(ONE_THREAD).get();
        waiter.get();

        assertThat(lock.isHeldByThread(ANOTHER_THREAD)).isTrue();
    }

    @Test
    void readersShareALockAndKeepAWriterOut() throws Exception {
        RReadWriteLock lock = redisson.getReadWriteLock("shared");

        assertThat(lock.readLock().tryLockAsync(ONE_THREAD).get()).isTrue();
        assertThat(lock.readLock().tryLockAsync(ANOTHER_THREAD).get()).isTrue();
        assertThat(lock.writeLock().tryLockAsync(ANOTHER_THREAD).get()).isFalse();
    }

    @Test
    void aSemaphoreCountsItsPermits() {
        RSemaphore semaphore = redisson.getSemaphore("semaphore");
        semaphore.trySetPermits(2);

        assertThat(semaphore.tryAcquire(2)).isTrue();
        assertThat(semaphore.tryAcquire()).isFalse();
    }

    @Test
    void aQueueHandsAnElementToItsTaker() throws Exception {
        RBlockingQueue<String> queue = redisson.getBlockingQueue("queue");
        RFuture<String> taken = queue.takeAsync();

        queue.put("jöb");

        assertThat(taken.get()).isEqualTo("jöb");
    }

    @Test
    @SuppressWarnings("deprecation") // Applications still use it.
    void aDelayedQueueDeliversInOrderOfDelay() throws InterruptedException {
        RBlockingQueue<String> queue = redisson.getBlockingQueue("due");
        var delayed = redisson.getDelayedQueue(queue);

        delayed.offer("later", 1, TimeUnit.DAYS);
        delayed.offer("soon", 1, TimeUnit.MILLISECONDS);

        assertThat(queue.take()).isEqualTo("soon");
        assertThat(delayed.readAll()).containsExactly("later");
        delayed.destroy();
    }

    @Test
    void aCacheKeepsValuesWithTheirDeadlines() {
        RMapCache<String, List<Integer>> cache = redisson.getMapCache("cache");

        cache.put("k", new ArrayList<>(List.of(0, -1, 255)), 1, TimeUnit.DAYS);

        assertThat(cache.get("k")).containsExactly(0, -1, 255);
        assertThat(cache.remainTimeToLive("k")).isPositive();
    }
}
