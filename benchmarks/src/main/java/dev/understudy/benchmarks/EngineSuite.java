package dev.understudy.benchmarks;

import dev.understudy.core.internal.reply.Fields;
import java.util.List;
import java.util.Locale;

/** The engine against real servers, on small values. */
final class EngineSuite {
    private static final String RATE_LIMITER = """
            local count = redis.call('INCR', KEYS[1])
            redis.call('PEXPIRE', KEYS[1], ARGV[1], 'NX')
            return {count, redis.call('PTTL', KEYS[1])}
            """;

    /** One of redis-benchmark's own tests for each other type. */
    private static final List<String> OTHER_TESTS = List.of("hset", "lrange_100", "sadd", "zadd");

    private EngineSuite() {}

    static void run() throws Exception {
        try (Contest contest = Contest.start()) {
            contest.engine().warmUp();
            Contest.startTable("Engine, 100,000 keys");
            for (String pipeline : List.of("64", "1")) {
                for (String test : List.of("SET", "GET")) {
                    contest.measure(
                            test + ", pipeline " + pipeline,
                            new Load("-r 100000 -P " + pipeline + " -t " + test)::against);
                }
            }
            String digest = "";
            for (MeasuredServer server : contest.servers()) {
                digest = Fields.text(server.call("SCRIPT", "LOAD", RATE_LIMITER));
            }
            contest.measure(
                    "EVALSHA of a rate limiter, pipeline 64",
                    new Load("-r 100000 -P 64 EVALSHA " + digest + " 1 limit:__rand_int__ 60000")::against);
            for (String test : OTHER_TESTS) {
                contest.measure(
                        test.toUpperCase(Locale.ROOT) + ", pipeline 16",
                        new Load("-r 100000 -P 16 -t " + test)::against);
            }
        }
    }
}
