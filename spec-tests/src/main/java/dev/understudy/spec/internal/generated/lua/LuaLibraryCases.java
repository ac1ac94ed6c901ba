package dev.understudy.spec.internal.generated.lua;

import static dev.understudy.spec.internal.generated.lua.LuaCases.SHOW;
import static dev.understudy.spec.internal.generated.lua.LuaCases.words;

import dev.understudy.spec.internal.check.GeneratedCase;
import java.util.List;

/** The libraries that a script may use. Servers that embed another Lua than 5.1, or one of their own, differ here. */
public final class LuaLibraryCases {
    private static final List<String> BITS =
            words("0 1 -1 255 0x7fffffff 0x80000000 0xffffffff 2^32+5 -2^31 2^40+3 '12'");

    private static final List<String> JSON = lines("""
            null
            true
            "text"
            -12
            9007199254740993
            1.5e3
            -0.25
            [null,1,null]
            {"a":null,"b":[],"c":{}}
            {"1":1,"":2}
            {"a":1,"a":2}
            [ 1 , { "a" : [ false ] } ]
            "\\"\\\\\\/\\b\\f\\n\\r\\t"
            "\\u0000\\u0041\\u00e9\\u20ac\\ud83d\\ude00"
            """);

    private static final List<String> BAD_JSON = words("[1, [1,] {1:2} {\"a\"} 'a' \"a tru [1]x \"\\q\" \"\\ud83d\"");

    private static final List<String> PACKED = words("""
            'b',-128 'B',255 '>h',-2 '<H',65535 '>i',-70000 '<I',2^32-1 '>i3',-2 '<I3',70000 '>l',-2^40 '<L',2^53 '>i8',1
            '>f',1.5 '<f',0.1 '>d',1/3 '<d',-2^60 's','ab' 'c3','abcd' 'Bc0',2,'ab' '>BxH',1,2 '<!4Bi',1,2 '>H<H',1,1""");

    private static final List<String> LANGUAGE = lines("""
            _VERSION, 7 / 2, 6 / 2, 2 ^ 10, -7 % 3, 7 % -3, 5.5 % 2, 2 ^ 53 + 1 == 2 ^ 53
            '10' + 5, '0x10' * 1, 10 .. 20, 1.5 .. '', '1e2' + 0, 1 == '1', 'a' < 'B', #'a\\0b'
            tonumber('12'), tonumber(' 12 '), tonumber('1e3'), tonumber('0xff'), tonumber('.5'), tonumber('5.')
            tonumber(''), tonumber('12a'), tonumber('1 2'), tonumber('ff', 16), tonumber('z', 36), tonumber('8', 8)
            select('#'), select('#', nil, nil), (select(-1, 1, 2)), select(2, 'a', 'b', 'c')
            unpack({1, 2, 3, 4}, 2, 3)
            type(unpack), type(loadstring), type(table.getn), type(math.pow), type(cjson.null), type(redis.pcall)
            loadstring('return 1 + ...')(2), next({}), rawequal('a', 'a'), rawget({5}, 1)
            setmetatable({}, {__index = function(t, k) return k .. '!' end}).a, getmetatable('').__index == string
            pcall(function() return 1, nil, 3 end)
            coroutine.wrap(function(a) coroutine.yield(a + 1) end)(1)
            redis.sha1hex(''), redis.sha1hex('a\\0b'), redis.sha1hex(12)
            redis.LOG_DEBUG, redis.LOG_VERBOSE, redis.LOG_NOTICE, redis.LOG_WARNING, redis.replicate_commands()
            redis.REPL_NONE, redis.REPL_AOF, redis.REPL_REPLICA, redis.REPL_ALL, #KEYS, #ARGV, ARGV[2]
            """);

    private static final List<String> STRINGS = lines("""
            ('%d %5d %-5d| %05d %x %X %o %c %%'):format(1, 2, 3, 4, 255, 255, 8, 65)
            ('%d %d %d %d'):format(3.9, -3.9, 2 ^ 53, '12')
            ('%f %.0f %.2f %e %g %g %.14g %.17g'):format(1.5, 2.5, 1.005, 12345.678, 1e6, 1e-5, 0.1, 0.1)
            ('%s %s %5s %-5s| %.2s %q'):format(1, 1.5, 'a', 'b', 'xyz', 'a"b\\n')
            ('hello'):sub(2), ('hello'):sub(-3, -2), ('hello'):sub(0), ('hello'):sub(4, 2), ('hello'):sub(-9, 9)
            ('aB\\200'):upper(), ('aB\\200'):lower(), ('ab'):rep(0), ('ab'):rep(2), ('ab\\200'):reverse()
            string.char(0, 200), ('\\195\\169'):len(), ('a\\255'):byte(1, -1)
            ('a.b'):find('.', 1, true), ('abc'):find('x'), ('abc'):find('', 9), ('k:12'):find('(%d+)')
            ('user:12:x'):match('^(%a+):(%d+):(.-)$')
            (' a b '):match('^%s*(.-)%s*$'), ('f(a(b))'):match('%b()'), ('a-b'):match('[%w-]+'), ('ab'):match('()b()')
            ('abc'):gsub('%w', '%0%0')
            ('abc'):gsub('', '-')
            ('a b c'):gsub('%s', '_', 1)
            ('$a $b'):gsub('%$(%w)', {a = 1})
            ('a=1'):gsub('(%w)=(%w)', function(k, v) return v .. k end)
            (function() local t = {} for w in ('a,b,,c'):gmatch('[^,]*') do t[#t + 1] = w end return t end)()
            """);

    private static final List<String> TABLES_AND_MATH = lines("""
            table.concat({1, 2.5, 'a', 1e15}, ','), table.concat({}, ','), table.concat({1, 2, 3}, '', 2, 3)
            table.getn({1, 2}), table.maxn({[7] = 1}), table.remove({1, 2, 3}), (table.remove({1, 2, 3}, 1))
            (function(t) table.insert(t, 'z') table.insert(t, 1, 'y') table.remove(t, 2) return t end)({'a', 'b'})
            (function(t) table.sort(t) return t end)({'b', 'B', '10', '9', ''})
            (function(t) table.sort(t, function(a, b) return a > b end) return t end)({2, 10, -1, 2.5})
            (function(t) local n = 0 for _ in ipairs(t) do n = n + 1 end return n end)({1, false, nil, 4})
            table.concat({unpack((function(t) for i = 1, 5000 do t[i] = i % 10 end return t end)({}))}):len()
            math.floor(-2.5), math.ceil(2.5), math.floor(2 ^ 53), math.floor('3.7'), math.abs(-3), math.huge
            math.max(1, 2.5), math.min(3, '2'), math.fmod(-7, 3), math.pow(2, 0.5), math.sqrt(16), math.modf(-3.75)
            math.log(10), math.log10(1000), math.exp(1), math.pi, math.ldexp(1, 4), math.frexp(8)
            """);

    private LuaLibraryCases() {}

    public static List<GeneratedCase> all() {
        return List.of(
                shown(
                        "bit",
                        "works on 32 bits of any number",
                        BITS,
                        "bit.tobit(@), bit.bnot(@), bit.bswap(@), bit.tohex(@), bit.tohex(@, -4)",
                        "bit.band(@, 0xf0f0f0f0), bit.bor(@, 6, 8), bit.bxor(@, -2)",
                        "bit.lshift(@, 31), bit.rshift(@, 1), bit.arshift(@, 4), bit.rol(@, 36), bit.ror(@, 1)"),
                shown("cjson", "texts are decoded", JSON, "cjson.decode([=[@]=])"),
                shown("cjson", "malformed texts are refused", BAD_JSON, "(pcall(cjson.decode, [=[@]=]))"),
                shown(
                        "struct",
                        "values are packed and unpacked",
                        PACKED,
                        "struct.pack(@)",
                        "struct.unpack((function(format) return format end)(@), struct.pack(@))"),
                shown("language", "is Lua 5.1", LANGUAGE, "@"),
                shown("language", "has the string library", STRINGS, "@"),
                shown("language", "has the table and math libraries", TABLES_AND_MATH, "@"));
    }

    /** Compares what each list of expressions comes to, with each value in the place of its {@code @}. */
    private static GeneratedCase shown(String subject, String name, List<String> values, String... expressions) {
        return LuaCases.once(
                subject,
                name,
                values,
                List.of(expressions).stream()
                        .map(each -> SHOW + "return show({" + each + "})")
                        .toArray(String[]::new));
    }

    private static List<String> lines(String text) {
        return text.lines().toList();
    }
}
