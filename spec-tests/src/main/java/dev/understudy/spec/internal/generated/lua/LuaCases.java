package dev.understudy.spec.internal.generated.lua;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Sends each of many Lua values along each way out of a script, and each type of reply into one. */
public final class LuaCases {
    private static final List<String> WHOLE = words("""
            0 1 -1 255 256 65535 65536 -32 -33 -128 -129 -32769 100000 1e6 1e7 100000000 3000*100000 -1e8 1e9 1e10 1e14
            1e15 -1e15 1e16 123456789012345 1700000000000 2^31-1 2^31 -2^31 -2^31-1 2^32 2^53-1 2^53 -2^53 10/2 0x10""");
    private static final List<String> FRACTIONS =
            words("0.5 -0.5 0.1 0.1+0.2 1/3 3.99 -3.99 2.5 1e-4 1e-5 1e-7 1234567.125 1700000000.123 1e15+0.5");
    private static final List<String> HUGE = words("1e17 1e18 2^53+2 2^62 -2^63 2^63-1024");
    /** C leaves it to the processor what integer these become, so they are never returned or packed as numbers. */
    private static final List<String> BEYOND_INTEGERS = words("2^63 2^64 1e20 1e21 1e100 -1e308 5e-324 1/0 -1/0");

    private static final List<String> STRINGS = words("""
            '' 'a' '007' '1e3' '-0' '3.0' 'a\\0b' 'a\\r\\nb' '\\255\\128' '\\195\\169' '"\\\\/' '\\t\\1\\127'
            ('x'):rep(31) ('x'):rep(32) ('x'):rep(256)""");
    private static final List<String> BOOLEANS = words("true false nil");
    /** None has two named fields unless they say what reply it is, since their order is not fixed. */
    private static final List<String> TABLES = words("""
            {} {{}} {1,2,3} {1,'a',2.9} {1,nil,3} {true,false,1} {1,{2,{3,{}}},'z'} {a=1} {1,2,a=3} {[2]=1} {[0]=1}
            {a={b={1,2}}} {[1.5]=1} {{a='b'},{}} {1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16}""");

    private static final List<String> SPECIAL_TABLES = words("""
            {ok='fine'} {ok=''} {ok=1} {ok='a\\r\\nb'} {err='CODE'} {err='MY\\32fault'} {err='a\\r\\nb'} {err=1}
            {ok='a',err='b'} {1,ok='a'} {{ok='a'},{err='B\\32c'},3} redis.status_reply('x') redis.error_reply('x')
            redis.error_reply('MY\\32fault') redis.error_reply('-MY\\32fault') {double=1.5} {double=3} {double=1/0}
            {double='1'} {map={a=1}} {map={}} {map={a={map={b=true}}}} {set={a=true}} {set={}}
            {big_number='12345678901234567890123'} {verbatim_string={format='txt',string='hi'}}""");

    /** One for each type of reply, to the keys of {@link #DATA}. */
    private static final List<String> CALLS = List.of(
            "SET s v",
            "TYPE s",
            "GET s",
            "GET none",
            "STRLEN s",
            "DECRBY n 9007199254740993",
            "MGET s none",
            "LRANGE l 0 -1",
            "LRANGE none 0 -1",
            "LPOP none 2",
            "BLPOP none 1",
            "HGETALL h",
            "HGETALL none",
            "SMEMBERS t",
            "SMEMBERS none",
            "SISMEMBER t a",
            "ZSCORE z a",
            "ZSCORE z b",
            "ZMSCORE z a none",
            "ZRANGE z 0 -1 WITHSCORES",
            "ZPOPMIN z",
            "INCRBYFLOAT n 1.5",
            "XRANGE x - +",
            "XREAD STREAMS x 0",
            "XREAD STREAMS x 9",
            "INCR s",
            "LLEN s");

    private static final List<String> DATA =
            List.of("SET s text", "RPUSH l a 1", "HSET h f 1", "SADD t a", "ZADD z 1.5 a inf b", "XADD x 1-1 f v");

    /** Spells out a value with its Lua types, so that the way back out of the script cannot hide a difference. */
    static final String SHOW = "local function show(v) if type(v) ~= 'table' then return type(v) .. ':' .. "
            + "(type(v) == 'userdata' and '' or tostring(v)) end local parts = {} for k, e in pairs(v) do "
            + "parts[#parts + 1] = show(k) .. '=' .. show(e) end table.sort(parts) "
            + "return '{' .. table.concat(parts, ' ') .. '}' end ";

    private static final Set<String> EVAL = Set.of("eval");

    private LuaCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        Map<String, List<String>> kinds = new TreeMap<>(Map.of(
                "whole numbers",
                WHOLE,
                "fractions",
                FRACTIONS,
                "huge numbers",
                HUGE,
                "strings",
                STRINGS,
                "booleans and nil",
                BOOLEANS,
                "tables",
                TABLES));
        kinds.forEach((kind, values) -> {
            cases.add(of(
                    "returned",
                    kind + " become replies",
                    values,
                    "return @",
                    "return {@, 1}",
                    "redis.setresp(3) return {@}"));
            cases.add(once(
                    "cjson",
                    kind + " are encoded and decoded",
                    values,
                    "return cjson.encode({@})",
                    SHOW + "return show(cjson.decode(cjson.encode({@})))"));
            cases.add(once(
                    "cmsgpack",
                    kind + " are packed and unpacked",
                    values,
                    "return cmsgpack.pack(@)",
                    SHOW + "return show(cmsgpack.unpack(cmsgpack.pack(@)))"));
        });
        String echo = "return redis.pcall('ECHO', @)";
        String increment = "return redis.pcall('INCRBY', KEYS[1], @)";
        List<String> inexact = Stream.of(FRACTIONS, HUGE, BEYOND_INTEGERS)
                .flatMap(List::stream)
                .toList();
        cases.add(once("arguments", "whole numbers are passed to commands as digits", WHOLE, echo, increment));
        cases.add(once("arguments", "strings are passed to commands as they are", STRINGS, echo, increment));
        cases.add(once(
                "arguments",
                "other numbers are passed to commands without loss",
                inexact,
                "return tonumber(redis.call('ECHO', @)) == @"));
        cases.add(once(
                "arguments",
                "other values are refused",
                Stream.concat(BOOLEANS.stream(), Stream.of("{}", "{1}", "type", "cjson.null"))
                        .toList(),
                echo));
        cases.add(once(
                "accidents",
                "fractions and huge numbers are spelt for commands as Redis spells them",
                inexact,
                echo,
                increment));
        cases.add(once(
                "returned",
                "numbers become text",
                Stream.of(WHOLE, FRACTIONS, HUGE, BEYOND_INTEGERS)
                        .flatMap(List::stream)
                        .toList(),
                "return {tostring(@), (@) .. '', string.format('%.3f %g', @, @)}"));
        cases.add(of(
                "returned",
                "tables with a special field become replies of that type",
                SPECIAL_TABLES,
                "return @",
                "redis.setresp(3) return {@, 1}"));
        for (Protocol inside : Protocol.values()) {
            String call = "redis.setresp(" + inside.version() + ") local reply = redis.pcall(unpack(ARGV)) ";
            cases.add(replies("replies of " + inside + " become Lua values", SHOW + call + "return show(reply)"));
            cases.add(replies("replies of " + inside + " pass through a script", call + "return reply"));
        }
        return cases;
    }

    /** For scripts whose replies are the same in each protocol. */
    static GeneratedCase once(String subject, String name, List<String> values, String... scripts) {
        return GeneratedCase.once("lua/" + subject, name, EVAL, run(values, scripts));
    }

    private static GeneratedCase of(String subject, String name, List<String> values, String... scripts) {
        return GeneratedCase.inEachProtocol("lua/" + subject, name, EVAL, run(values, scripts));
    }

    /** Each script runs with each value for its {@code @}. The value is an argument too, as a failure cuts a script short. */
    private static GeneratedCase.Body run(List<String> values, String... scripts) {
        return trial -> ScenarioRunner.run(
                trial,
                values.stream()
                        .flatMap(value -> Stream.of(scripts)
                                .map(script -> Scenario.of(eval(script.replace("@", value), "1 k " + quoted(value)))))
                        .toList());
    }

    private static GeneratedCase replies(String name, String script) {
        return GeneratedCase.inEachProtocol(
                "lua/replies",
                name,
                EVAL,
                trial -> ScenarioRunner.run(
                        trial,
                        CALLS.stream()
                                .map(call -> Stream.concat(
                                        DATA.stream(), Stream.of(eval(script, "8 s l h t z x n none " + call))))
                                .map(lines -> Scenario.of(lines.toArray(String[]::new)))
                                .toList()));
    }

    private static String eval(String script, String rest) {
        return "EVAL " + quoted(script) + " " + rest;
    }

    private static String quoted(String text) {
        return CliQuoting.join(RespConnection.command(text));
    }

    static List<String> words(String text) {
        return List.of(text.split("\\s+", -1));
    }
}
