package dev.understudy.spec.internal.fuzz;

import dev.understudy.proxy.internal.compare.Arguments;
import dev.understudy.resp.internal.Ascii;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Lua that the fuzzer sends. None of it depends on chance, the clock or a hash table's order. */
final class Scripts {
    /** These run their arguments as a command, which takes any command's reply through Lua's types and back. */
    private static final List<String> RELAYS = List.of(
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

    private Scripts() {}

    static @Nullable String valueFor(String parameter, Dice dice) {
        return switch (parameter) {
            case "script" -> dice.pick(SCRIPTS);
            case "sha1" -> sha1(dice.pick(SCRIPTS));
            case "function-code" -> dice.pick(LIBRARIES);
            case "function" -> dice.pick("echo", "echo", "push", "kind", "nope");
            case "library-name", "library-name-pattern" -> dice.pick("one", "two", "three", "t*");
            default -> null;
        };
    }

    /** Commands that give EVALSHA and FCALL something to find. */
    static List<byte[][]> loads(Dice dice) {
        return Stream.concat(
                        SCRIPTS.stream().map(script -> Prefill.command("SCRIPT", "LOAD", script)),
                        LIBRARIES.stream().limit(2).map(library -> Prefill.command("FUNCTION", "LOAD", library)))
                .filter(load -> dice.chance(75))
                .toList();
    }

    /** An EVAL that runs the command. */
    static byte[][] relay(byte[][] command, List<byte[]> keys, Dice dice) {
        List<byte[]> eval =
                new ArrayList<>(List.of(Ascii.bytes("EVAL"), Ascii.bytes(dice.pick(RELAYS)), Ascii.bytes(keys.size())));
        eval.addAll(keys);
        eval.addAll(List.of(command));
        return eval.toArray(byte[][]::new);
    }

    /** The command that this one runs, if it is a {@link #relay}. */
    static Optional<byte[][]> relayed(byte[][] command) {
        if (command.length < 4 || !Arguments.is(command, 0, "eval") || !RELAYS.contains(Ascii.text(command[1]))) {
            return Optional.empty();
        }
        long keys = Arguments.integer(command, 2, -1);
        return keys < 0 || keys >= command.length - 3
                ? Optional.empty()
                : Optional.of(Arrays.copyOfRange(command, 3 + (int) keys, command.length));
    }

    private static String sha1(String script) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(Ascii.bytes(script)));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-1", e);
        }
    }
}
