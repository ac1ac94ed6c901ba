package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Lua that the fuzzer sends. None of it depends on chance, the clock or a hash table's order. */
public final class LuaSamples {
    /** These run their arguments as a command, which takes any command's reply through Lua's types and back. */
    public static final List<String> RELAYS = List.of(
            "return redis.call(unpack(ARGV))",
            "return redis.pcall(unpack(ARGV))",
            "redis.setresp(3) return redis.call(unpack(ARGV))");

    private static final List<String> SCRIPTS = List.of(
            "return {KEYS, ARGV}",
            "return {1, 2.9, -2.9, 'x', true, false, {ok='fine'}, {err='E bad'}, nil, 5}",
            "return tonumber(ARGV[1])",
            "return {double=tonumber(ARGV[1])}",
            "return {map={a=ARGV[1]}}",
            "return redis.status_reply(ARGV[1])",
            "return redis.error_reply(ARGV[1])",
            "return redis.call('GET', KEYS[1])",
            "redis.call('SET', KEYS[1], ARGV[1]) return redis.call('INCR', KEYS[1])",
            "return type(redis.pcall('LPOP', KEYS[1]))",
            "return redis.call('RPUSH', KEYS[1], 1.5, 3)",
            "return redis.sha1hex(ARGV[1])",
            "return cjson.encode(ARGV)",
            "return cmsgpack.unpack(cmsgpack.pack(ARGV))",
            "return bit.tohex(bit.bxor(#ARGV, 255))",
            "return struct.pack('>I2', #KEYS)",
            "return undefined",
            "return (",
            "#!lua flags=no-writes\nreturn redis.call('DEL', KEYS[1])");

    /** No function passes nil to a command: after that, FUNCTION FLUSH crashes Redis 7.4.1. */
    static final List<String> LIBRARIES = List.of(
            "#!lua name=one\nredis.register_function('echo', function(keys, args) return {keys, args} end)",
            "#!lua name=two\nredis.register_function('push', function(keys, args) return redis.call('RPUSH', keys[1] or '', args[1] or '') end)"
                    + "\nredis.register_function{function_name='kind', flags={'no-writes'},"
                    + " callback=function(keys) return redis.call('TYPE', keys[1] or '') end}",
            "#!lua name=three\nredis.register_function('echo', function() return 3 end)",
            "#!lua name=empty\nlocal nothing",
            "return 1");

    private LuaSamples() {}

    static @Nullable String valueFor(String parameter, SeededRandom random) {
        return switch (parameter) {
            case "script" -> random.pick(SCRIPTS);
            case "sha1" -> Digest.sha1(Ascii.bytes(random.pick(SCRIPTS)));
            case "function-code" -> random.pick(LIBRARIES);
            case "function" -> random.pick("echo", "echo", "push", "kind", "nope");
            case "library-name", "library-name-pattern" -> random.pick("one", "two", "three", "t*");
            default -> null;
        };
    }

    /** Commands that give EVALSHA and FCALL something to find. */
    static List<byte[][]> loads(SeededRandom random) {
        return Stream.concat(
                        SCRIPTS.stream().map(script -> Prefill.command("SCRIPT", "LOAD", script)),
                        LIBRARIES.stream().limit(2).map(library -> Prefill.command("FUNCTION", "LOAD", library)))
                .filter(load -> random.chance(75))
                .toList();
    }

    /** The relays that keep the order of this command's reply. That of a Lua table differs in Valkey from 8.1 on. */
    public static List<String> relaysInOrder(byte[][] command) {
        boolean map = Traits.of(command).has(Trait.GIVES_MAP);
        return RELAYS.stream()
                .filter(script -> !(map && script.contains("setresp(3)")))
                .toList();
    }

    /** An EVAL that runs the command. */
    static byte[][] relay(byte[][] command, List<byte[]> keys, SeededRandom random) {
        List<byte[]> eval = new ArrayList<>(List.of(
                Ascii.bytes("EVAL"), Ascii.bytes(random.pick(relaysInOrder(command))), Ascii.bytes(keys.size())));
        eval.addAll(keys);
        eval.addAll(List.of(command));
        return eval.toArray(byte[][]::new);
    }

    /** The command that this one runs, if it is a {@link #relay}. */
    public static Optional<byte[][]> relayed(byte[][] command) {
        if (command.length < 4 || !Arguments.is(command, 0, "eval") || !RELAYS.contains(Ascii.text(command[1]))) {
            return Optional.empty();
        }
        long keys = Arguments.integer(command, 2, -1);
        return keys < 0 || keys >= command.length - 3
                ? Optional.empty()
                : Optional.of(Arrays.copyOfRange(command, 3 + (int) keys, command.length));
    }
}
