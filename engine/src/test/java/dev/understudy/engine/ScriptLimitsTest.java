package dev.understudy.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts that run for ever, take all memory or aim at the JVM. Real Redis survives few of them, so no fixture can. */
@ExtendWith(EngineExtension.class)
@Timeout(120)
class ScriptLimitsTest {
    private static final Reply PONG = new Reply.Status("PONG");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "while true do pcall(function() while true do redis.call('ping') end end) end",
                "local function spin() while true do end end while true do xpcall(spin, spin) end",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "coroutine.wrap(function() while true do pcall(loadstring('while true do end')) end end)()",
                "while true do load(function() while true do end end) end",
                "local function f() while true do pcall(f) end end f()",
                "table.sort({1, 2}, function() while true do end end)"
            })
    void aRunawayScriptCanBeKilled(String script, Engine engine, EngineClient client) {
        CompletableFuture<Reply> run = startBusy(engine, client, "EVAL", script, "0");

        assertThat(errorOf(client.call("FUNCTION", "KILL"))).startsWith("BUSY");
        assertThat(client.call("SCRIPT", "KILL")).isEqualTo(Reply.OK);

        assertThat(errorOf(run.join())).startsWith("ERR Script killed by user");
        assertThat(client.call("EVAL", "return redis.call('ping')", "0")).isEqualTo(PONG);
    }

    @Test
    void aRunawayFunctionShowsInStatsAndCanBeKilled(Engine engine, EngineClient client) {
        client.call("FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('f', function() while true do end end)");
        CompletableFuture<Reply> run = startBusy(engine, client, "FCALL", "f", "0");

        Reply running =
                ((Reply.Array) client.call("FUNCTION", "STATS")).elements().get(1);
        assertThat(((Reply.Array) running).elements()).startsWith(Reply.bulk("name"), Reply.bulk("f"));
        assertThat(errorOf(client.call("SCRIPT", "KILL"))).contains("You can only call FUNCTION KILL");
        assertThat(client.call("FUNCTION", "KILL")).isEqualTo(Reply.OK);

        assertThat(errorOf(run.join())).startsWith("ERR Script killed by user");
    }

    @Test
    void aScriptThatHasWrittenEndsOnlyWithItsEngine(Engine engine, EngineClient client) {
        CompletableFuture<Reply> run =
                startBusy(engine, client, "EVAL", "redis.call('set', 'k', 1) while true do pcall(error) end", "0");

        assertThat(errorOf(client.call("SCRIPT", "KILL"))).startsWith("UNKILLABLE");
        engine.close();

        assertThat(run.handle((reply, closed) -> closed != null || reply instanceof Reply.Err)
                        .join())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "local s = 'x' while true do s = s .. s end",
                "return string.rep('x', 2^31 - 1)",
                "local t = {} for i = 1, 2^31 do t[i] = i end",
                "local t = {} while true do t = {t} end",
                "return table.concat(many)",
                "return big:gsub('.', big)",
                "return many",
                "return cjson.encode(many)",
                "return redis.call('echo', unpack(many, 1, 5000))",
                "local t = {} t[1] = t t[2] = t return t",
                "local t = {} for i = 1, 9 do t[i] = t end return cmsgpack.pack(t)",
                "return #cjson.decode('[' .. string.rep('[],', 100000) .. '1]')",
                "while true do pcall(string.rep, 'x', 2^31 - 1) end",
                "coroutine.resume(coroutine.create(function() big:rep(2^30) end)) return 'survived'",
                "collectgarbage('stop') collectgarbage('setpause', 1e6) return #big:rep(10000)"
            })
    void memoryIsBounded(String script, EngineClient client) {
        client.call("CONFIG", "SET", "lua-memory-limit", "2mb");
        String values = "local big, many = string.rep('x', 2^16), {} for i = 1, 10000 do many[i] = big end ";

        assertThat(errorOf(client.call("EVAL", values + script, "0"))).contains("'lua-memory-limit'");
        assertThat(client.call("EVAL", values + "return #many", "0")).isEqualTo(Reply.integer(10_000));
    }

    @Test
    void garbageAndFinishedCoroutinesDoNotCountAsMemory(EngineClient client) {
        client.call("CONFIG", "SET", "lua-memory-limit", "2mb");
        String script = "for i = 1, 10000 do coroutine.wrap(function() redis.call('set', 'k', ARGV[1] .. i) end)() end";

        assertThat(client.call("EVAL", script, "0", "x".repeat(1000))).isEqualTo(Reply.Nil.BULK);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    return string.find(('a'):rep(1e6), ('a?'):rep(1e6))                          | pattern too complex
                    return unpack({}, -2^31, 2^31 - 1)                                           | too many results
                    local j = cjson.new() j.decode_max_depth(1e6) return j.decode(('['):rep(1e5)) | too many nested
                    return cmsgpack.unpack(string.char(0x91):rep(1e5))                           | stack overflow
                    local function f() return ('a'):gsub('a', f) end f()                         | C stack overflow
                    assert(loadstring(('('):rep(1e5)))                                           | syntax levels
                    error({})                                                                    | unknown error
                    return getfenv(0)                                                            | nonexistent global
                    return newproxy(true)                                                        | nonexistent global
                    """)
    void whatWouldCrashLuaIsAnError(String script, String error, EngineClient client) {
        assertThat(errorOf(client.call("EVAL", script, "0"))).contains(error);
    }

    @Test
    void leavingOutManyParametersOfAVarargFunctionOverrunsNoStack(EngineClient client) {
        String names = IntStream.range(0, 60).mapToObj(i -> "a" + i).collect(Collectors.joining(","));
        String script = "local function f(" + names + ", ...) return select('#', ...) + 1 end "
                + "local function at(depth) return depth == 0 and f() or at(depth - 1) + 0 end "
                + "local sum = 0 for i = 1, 2000 do sum = sum + coroutine.wrap(at)(i % 100) end return sum";

        assertThat(client.call("EVAL", script, "0")).isEqualTo(Reply.integer(2000));
    }

    @Test
    void javaCanBeCalledAtTheLimitOfCallDepth(EngineClient client) {
        String script = "local json = cjson.encode({('x'):rep(1e5)}) "
                + "local function f(depth) return pcall(f, depth + 1) and depth > 190 and #cjson.decode(json) end "
                + "for i = 1, 20 do f(1) end return redis.call('ping')";

        assertThat(client.call("EVAL", script, "0")).isEqualTo(PONG);
    }

    @Test
    void aTableThatHoldsItselfEndsInAnError(EngineClient client) {
        Reply reply = client.call("EVAL", "local t = {} t[1] = t return t", "0");
        while (reply instanceof Reply.Array array) {
            reply = array.elements().get(0);
        }

        assertThat(errorOf(reply)).isEqualTo("ERR reached lua stack limit");
    }

    @Test
    void maxmemoryRefusesOnlyTheWritesThatRedisRefuses(EngineClient client) {
        client.call("CONFIG", "SET", "maxmemory", "1");
        String write = "return redis.call('set', 'k', 1)";

        assertThat(errorOf(client.call("EVAL", write, "0"))).startsWith("OOM");
        assertThat(errorOf(client.call("EVAL", "#!lua\nreturn 1", "0"))).startsWith("OOM");
        assertThat(client.call("EVAL", "#!lua flags=no-writes\nreturn 1", "0")).isEqualTo(Reply.integer(1));
        assertThat(client.call("EVAL", "#!lua flags=allow-oom\n" + write, "0")).isEqualTo(Reply.OK);
        assertThat(client.call("EVAL", "redis.call('del', 'k') " + write, "0")).isEqualTo(Reply.OK);
    }

    @Test
    void enginesRunScriptsAtOnceAndShareNoRandomNumbers() {
        String script = "local n for i = 1, 2000 do n = coroutine.wrap(function() return math.random(1e6) end)() end "
                + "return n";
        List<CompletableFuture<Reply>> runs = Stream.generate(() -> inThread(() -> {
                    try (Engine engine = Engine.start()) {
                        return engine.connect().call("EVAL", script, "0");
                    }
                }))
                .limit(4)
                .toList();

        assertThat(runs.stream().map(CompletableFuture::join).distinct())
                .singleElement()
                .isInstanceOf(Reply.Int.class);
    }

    /** Returns once the command has made the engine busy. */
    private static CompletableFuture<Reply> startBusy(Engine engine, EngineClient client, String... command) {
        client.call("CONFIG", "SET", "busy-reply-threshold", "1");
        CompletableFuture<Reply> run = inThread(() -> engine.connect().call(command));
        Reply reply = await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(1))
                .until(() -> client.call("PING"), answer -> !answer.equals(PONG) || run.isDone());
        assertThat(errorOf(reply)).startsWith("BUSY");
        return run;
    }

    private static CompletableFuture<Reply> inThread(Supplier<Reply> work) {
        return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    }

    private static String errorOf(Reply reply) {
        assertThat(reply).isInstanceOf(Reply.Err.class);
        return ((Reply.Err) reply).text();
    }
}
