package dev.understudy.spec.internal.generated.client;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.GeneratedCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.Response;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.Transaction;
import redis.clients.jedis.csc.Cache;
import redis.clients.jedis.csc.DefaultCache;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.ScanParams;
import redis.clients.jedis.params.SetParams;
import redis.clients.jedis.params.XReadGroupParams;
import redis.clients.jedis.resps.ScanResult;

/** What applications do with Jedis. */
public final class JedisCases {
    private static final int THREADS = 4;
    private static final int MAX_PAGES = 2000;

    private JedisCases() {}

    public static List<GeneratedCase> all() {
        return List.of(
                of("connects and learns about the server", "hello client info", JedisCases::handshake),
                of("reads each type", "get hgetall blpop smembers zrange", JedisCases::types),
                of("consumes a stream in a group", "xreadgroup xpending xinfo", JedisCases::stream),
                of("runs a script by its digest", "evalsha script", JedisCases::script),
                of("shares a pool between threads", "ping incr", JedisCases::pool),
                of("runs a pipeline", "incr get", JedisCases::pipeline),
                of("runs transactions", "multi exec watch discard", JedisCases::transactions),
                of(
                        "subscribes, and then uses the connection again",
                        "subscribe psubscribe publish",
                        JedisCases::subscribe),
                of("scans", "scan hscan", JedisCases::scan),
                of("sees other clients' writes, in RESP3 through its cache", "client", JedisCases::cache));
    }

    private static GeneratedCase of(String name, String commands, Consumer<JedisSession> application) {
        return GeneratedCase.inEachProtocol(
                "client/jedis", name, Set.of(commands.split(" ", -1)), JedisSession.of(application));
    }

    private static void handshake(JedisSession session) {
        Jedis jedis = session.connectAs("app");
        session.see("PING", jedis::ping);
        session.see("CLIENT GETNAME", jedis::clientGetname);
        session.see("CLIENT ID", () -> jedis.clientId() > 0);
        session.see("CLIENT LIST", () -> jedis.clientList().contains(" name=app "));
        session.see("INFO server", () -> jedis.info("server").contains("\r\nredis_version:"));
        session.see("TIME", () -> jedis.time().size());
    }

    private static void types(JedisSession session) {
        Jedis jedis = session.connect();
        session.see(
                "SET s välue NX EX 1000",
                () -> jedis.set("s", "välue", SetParams.setParams().nx().ex(1000)));
        session.see(
                "SET s other NX",
                () -> jedis.set("s", "other", SetParams.setParams().nx()));
        session.see("MGET s none", () -> jedis.mget("s", "none"));
        session.see("INCRBYFLOAT n 1.5", () -> jedis.incrByFloat("n", 1.5));
        session.see("HSET h f v g w", () -> jedis.hset("h", Map.of("f", "v", "g", "w")));
        session.see("HGETALL h", () -> jedis.hgetAll("h"));
        session.see("HGETALL none", () -> jedis.hgetAll("none"));
        session.see("RPUSH l a b", () -> jedis.rpush("l", "a", "b"));
        session.see("BLPOP l 1", () -> jedis.blpop(1, "l"));
        session.see("LPOP none 2", () -> jedis.lpop("none", 2));
        session.see("SADD t a b", () -> jedis.sadd("t", "a", "b"));
        session.see("SMEMBERS t", () -> jedis.smembers("t"));
        session.see("SMISMEMBER t a c", () -> jedis.smismember("t", "a", "c"));
        session.see(
                "ZADD z 1.5 a +inf b 1.0E10 c",
                () -> jedis.zadd("z", Map.of("a", 1.5, "b", Double.POSITIVE_INFINITY, "c", 1e10)));
        session.see("ZRANGE z 0 -1 WITHSCORES", () -> jedis.zrangeWithScores("z", 0, -1));
        session.see("ZMSCORE z b none", () -> jedis.zmscore("z", "b", "none"));
        session.see("ZPOPMIN z", () -> jedis.zpopmin("z"));
        session.see("ZPOPMAX z 2", () -> jedis.zpopmax("z", 2));
        session.see("GET h", () -> jedis.get("h"));
    }

    private static void stream(JedisSession session) {
        Jedis jedis = session.connect();
        StreamEntryID id = new StreamEntryID(1, 1);
        Map<String, StreamEntryID> undelivered = Map.of("x", StreamEntryID.XREADGROUP_UNDELIVERED_ENTRY);
        session.see("XGROUP CREATE x g 0-0 MKSTREAM", () -> jedis.xgroupCreate("x", "g", new StreamEntryID(), true));
        session.see("XADD x 1-1 f v", () -> jedis.xadd("x", id, Map.of("f", "v")));
        for (int i = 0; i < 2; i++) {
            session.see(
                    "XREADGROUP GROUP g c STREAMS x >",
                    () -> String.valueOf(jedis.xreadGroup("g", "c", new XReadGroupParams(), undelivered)));
        }
        session.see("XPENDING x g", () -> jedis.xpending("x", "g").getConsumerMessageCount());
        session.see(
                "XINFO STREAM x", () -> jedis.xinfoStream("x").getLastEntry().toString());
        session.see("XINFO GROUPS x", () -> jedis.xinfoGroups("x").get(0).getLastDeliveredId());
        session.see("XACK x g 1-1", () -> jedis.xack("x", "g", id));
    }

    private static void script(JedisSession session) {
        Jedis jedis = session.connect();
        String script = "return redis.call('INCRBY', KEYS[1], ARGV[1])";
        session.see("SCRIPT LOAD", () -> jedis.scriptLoad(script));
        session.see("EVALSHA digest 1 n 5", () -> jedis.evalsha(jedis.scriptLoad(script), 1, "n", "5"));
        session.see("SCRIPT EXISTS digest", () -> jedis.scriptExists("0".repeat(40)));
    }

    private static void pool(JedisSession session) {
        RedisClient jedis = session.pool(THREADS - 1, null);
        session.see("INCR n, 25 times in each of " + THREADS + " threads", () -> {
            List<CompletableFuture<List<Long>>> threads = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> Stream.generate(() -> jedis.incr("n"))
                                    .limit(25)
                                    .toList(),
                            task -> new Thread(task).start()))
                    .limit(THREADS)
                    .toList();
            CompletableFuture.allOf(threads.toArray(CompletableFuture<?>[]::new))
                    .join();
            return threads.stream()
                    .flatMap(each -> each.join().stream())
                    .sorted()
                    .toList();
        });
        session.see(
                "PING, which must keep each connection in the pool",
                () -> jedis.getPool().getDestroyedCount());
    }

    private static void pipeline(JedisSession session) {
        Pipeline pipeline = session.connect().pipelined();
        List<Response<Long>> counts =
                Stream.generate(() -> pipeline.incr("n")).limit(500).toList();
        Response<Long> refused = pipeline.lpush("n", "a");
        Response<String> last = pipeline.get("n");
        pipeline.sync();
        counts.forEach(count -> session.see("INCR n", count));
        session.see("LPUSH n a", refused);
        session.see("GET n", last);
    }

    private static void transactions(JedisSession session) {
        Jedis jedis = session.connect();
        Jedis other = session.connect();
        for (String written : List.of("elsewhere", "n")) {
            session.see("WATCH n", () -> jedis.watch("n"));
            session.see("SET " + written + " 10", () -> other.set(written, "10"));
            session.see("MULTI, INCR n, LPUSH n a, GET n and EXEC", () -> {
                Transaction transaction = jedis.multi();
                transaction.incr("n");
                transaction.lpush("n", "a");
                transaction.get("n");
                List<Object> replies = transaction.exec();
                return replies == null
                        ? null
                        : replies.stream()
                                .map(each ->
                                        each instanceof JedisDataException error ? JedisSession.codeOf(error) : each)
                                .toList();
            });
        }
        session.see("MULTI, INCR n and DISCARD", () -> {
            Transaction transaction = jedis.multi();
            transaction.incr("n");
            return transaction.discard();
        });
        session.see("GET n", () -> jedis.get("n"));
    }

    private static void subscribe(JedisSession session) {
        Jedis jedis = session.connect();
        Jedis publisher = session.connect();
        session.see("SUBSCRIBE news", () -> {
            Listener listener = new Listener(publisher);
            jedis.subscribe(listener, "news");
            return listener.events;
        });
        session.see("INCR n", () -> jedis.incr("n"));
    }

    private static void scan(JedisSession session) {
        Jedis jedis = session.connect();
        String[] pairs = IntStream.range(0, 400).mapToObj(i -> "k" + i).toArray(String[]::new);
        ScanParams some = new ScanParams().match("k1*").count(50);
        session.see("MSET k0 k1 ...", () -> jedis.mset(pairs));
        session.see("SCAN 0 MATCH k1* COUNT 50, to its end", () -> follow(cursor -> jedis.scan(cursor, some)));
        session.see("HSET h k1 v k2 w", () -> jedis.hset("h", Map.of("k1", "v", "k2", "w")));
        session.see("HSCAN h 0, to its end", () -> follow(cursor -> jedis.hscan("h", cursor)));
    }

    private static Set<String> follow(Function<String, ScanResult<?>> scan) {
        Set<String> found = new TreeSet<>();
        String cursor = ScanParams.SCAN_POINTER_START;
        for (int pages = 0; pages < MAX_PAGES; pages++) {
            ScanResult<?> page = scan.apply(cursor);
            page.getResult().forEach(element -> found.add(element.toString()));
            if (page.isCompleteIteration()) {
                return found;
            }
            cursor = page.getCursor();
        }
        throw new IllegalStateException("no end after " + MAX_PAGES + " pages");
    }

    private static void cache(JedisSession session) {
        Cache cache = session.protocol() == Protocol.RESP3 ? new AnyVersionCache() : null;
        RedisClient jedis = session.pool(1, cache);
        Jedis other = session.connect();
        session.see("GET k", () -> jedis.get("k"));
        session.see("SET k a", () -> other.set("k", "a"));
        session.seeChange("GET k", () -> pinged(jedis).get("k"), null);
        session.see("GET k, which the cache now holds", () -> jedis.get("k") + (cache == null ? "" : cache.getSize()));
        session.see("APPEND k b", () -> other.append("k", "b"));
        session.seeChange("GET k", () -> pinged(jedis).get("k"), "a");
        session.see("PEXPIRE k 1", () -> other.pexpire("k", 1));
        // Redis may take long to come across an expired key by itself.
        session.seeChange("EXISTS k", () -> other.exists("k"), true);
        session.seeChange("GET k", () -> pinged(jedis).get("k"), "ab");
        session.see("HSET h f v", () -> other.hset("h", "f", "v"));
        session.see("HGETALL h", () -> jedis.hgetAll("h"));
        session.see("FLUSHDB", other::flushDB);
        session.seeChange("HGETALL h", () -> pinged(jedis).hgetAll("h"), Map.of("f", "v"));
    }

    /** Over TLS, Jedis notices an invalidation only when it reads a reply. */
    private static RedisClient pinged(RedisClient jedis) {
        jedis.ping();
        return jedis;
    }

    /** Jedis otherwise caches only for a server that calls itself Redis 7.4 or later. Tracking dates from 6.0. */
    private static final class AnyVersionCache extends DefaultCache {
        AnyVersionCache() {
            super(100);
        }

        @Override
        public boolean compatibilityMode() {
            return true;
        }
    }

    /** Each event sets off the next, so their order is fixed. */
    private static final class Listener extends JedisPubSub {
        private static final int MAX_EVENTS = 20;

        final List<String> events = new ArrayList<>();
        private final Jedis publisher;

        Listener(Jedis publisher) {
            this.publisher = publisher;
        }

        @Override
        public void onSubscribe(String channel, int count) {
            add("subscribed to " + channel + ": " + count);
            publisher.publish(channel, "first");
        }

        @Override
        public void onMessage(String channel, String message) {
            add(message + " on " + channel);
            psubscribe("sp*");
        }

        @Override
        public void onPSubscribe(String pattern, int count) {
            add("subscribed to " + pattern + ": " + count);
            publisher.publish("sport", "second");
        }

        @Override
        public void onPMessage(String pattern, String channel, String message) {
            add(message + " on " + channel + " by " + pattern);
            ping("there");
        }

        @Override
        public void onPong(String argument) {
            add("pong " + argument);
            punsubscribe();
        }

        @Override
        public void onPUnsubscribe(String pattern, int count) {
            add("left " + pattern + ": " + count);
            unsubscribe();
        }

        @Override
        public void onUnsubscribe(String channel, int count) {
            add("left " + channel + ": " + count);
        }

        private void add(String event) {
            events.add(event);
            if (events.size() > MAX_EVENTS) {
                throw new IllegalStateException("events without end: " + events);
            }
        }
    }
}
