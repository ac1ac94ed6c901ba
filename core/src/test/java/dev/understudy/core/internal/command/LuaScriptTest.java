package dev.understudy.core.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LuaScriptTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    return 1                                                  | false | false
                    return redis.call('get', KEYS[1])                         | false | false
                    return redis.call('mget', unpack(KEYS))                   | false | false
                    local k = KEYS[1] return redis.call('incr', k)            | false | false
                    redis.call('publish', 'news', ARGV[1])                    | false | false
                    redis.call("SET", KEYS[1], ARGV[1], "PX", ARGV[2])        | false | true
                    redis.pcall('pexpire', KEYS[1], 5)                        | false | true
                    redis.call('hgetex', KEYS[1], unpack(ARGV))               | false | true
                    redis.call('set', KEYS[1], ARGV[1])                       | false | false
                    return redis.call('get', 'k')                               | true  | false
                    return redis.call('get', ARGV[1])                         | true  | false
                    return redis.call('get', KEYS[1] .. ':x')                 | true  | false
                    local k = KEYS[1] .. ':x' return redis.call('incr', k)    | true  | false
                    for _, k in ipairs(ARGV) do redis.call('del', k) end      | true  | false
                    return redis.call('dbsize')                               | true  | false
                    local rcall = redis.call rcall('get', KEYS[1])            | false | false
                    local rcall = redis.call rcall('get', ARGV[1])            | true  | false
                    return pcall(redis.call, 'get', KEYS[1])                  | true  | false
                    return redis['call']('get', KEYS[1])                      | true  | false
                    return redis.call(ARGV[1], KEYS[1])                       | true  | false
                    """)
    void tellsWhatItMayTouch(String source, boolean undeclaredKeys, boolean deadlines) {
        LuaScript script = new LuaScript(Ascii.bytes(source));

        assertThat(script.usesUndeclaredKeys()).isEqualTo(undeclaredKeys);
        assertThat(script.movesDeadlines()).isEqualTo(deadlines);
    }
}
