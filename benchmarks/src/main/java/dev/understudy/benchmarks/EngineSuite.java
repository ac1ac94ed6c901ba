package dev.understudy.benchmarks;

import dev.understudy.benchmarks.Load.Result;
import java.util.List;
import java.util.Locale;

/** The engine against Redis and jedis-mock. */
final class EngineSuite {
    /** In redis-benchmark's own order, which fills each collection before it pops from it. */
    private static final List<String> OTHER_TESTS = List.of(
            "ping_inline",
            "ping_mbulk",
            "incr",
            "lpush",
            "rpush",
            "lpop",
            "rpop",
            "sadd",
            "hset",
            "spop",
            "zadd",
            "zpopmin",
            "lrange_100",
            "lrange_300",
            "lrange_500",
            "lrange_600",
            "mset");

    private EngineSuite() {}

    static void run() throws Exception {
        try (MeasuredServer redis = MeasuredServer.redis();
                MeasuredServer engine = MeasuredServer.engine()) {
            engine.warmUp();
            setAndGet(redis, engine);
            Table.start("Engine, the other default tests, unpipelined", "Test", "Redis, per second", "Engine ÷ Redis");
            for (String test : OTHER_TESTS) {
                other(test.toUpperCase(Locale.ROOT), new Load("-t " + test), redis, engine);
            }
            other("XADD", new Load("XADD mystream * myfield xxx"), redis, engine);
        }
    }

    private static void setAndGet(MeasuredServer redis, MeasuredServer engine) throws Exception {
        Table.start(
                "Engine, 100,000 keys",
                "Work",
                "Redis, per second",
                "Engine ÷ Redis",
                "p99, engine ÷ Redis",
                "jedis-mock ÷ Redis");
        try (MeasuredServer mock = MeasuredServer.jedisMock()) {
            for (String pipeline : List.of("16", "1")) {
                for (String test : List.of("SET", "GET")) {
                    SideBySide<Result> rounds =
                            new Load("-r 100000 -P " + pipeline + " -t " + test).compare(redis, engine, mock);
                    Table.row(
                            test + ", pipeline " + pipeline,
                            rounds.median(0, Result::perSecond),
                            rounds.ratio(1, 0, Result::perSecond),
                            rounds.ratio(1, 0, Result::p99Millis),
                            rounds.ratio(2, 0, Result::perSecond));
                }
            }
        }
    }

    private static void other(String name, Load load, MeasuredServer redis, MeasuredServer engine) throws Exception {
        SideBySide<Result> rounds = load.compare(redis, engine);
        Table.row(name, rounds.median(0, Result::perSecond), rounds.ratio(1, 0, Result::perSecond));
    }
}
