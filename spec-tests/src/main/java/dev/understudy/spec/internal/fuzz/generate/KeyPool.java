package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.Rule;
import java.util.List;
import java.util.stream.Stream;

/** The few keys that all commands share. Each starts as the type it is named for, and may become any other. */
public final class KeyPool {
    /** Only ranges by name use these, so the first keeps one score for all its members and the others stay no sorted sets. */
    public static final List<String> LEX = List.of("lex", "lex-text", "lex-none");

    static final List<String> KINDS = List.of("str", "list", "set", "hash", "zset", "geo", "stream", "hll");

    private KeyPool() {}

    /** The kinds of key that a command works on. */
    static List<String> kindsFor(CommandSyntax command) {
        if (command.traits().reply() == Rule.PARTIAL_SORT) {
            return List.of("list", "set", "zset");
        } else if (Stream.of("zunion", "zinter", "zdiff").anyMatch(command.name()::startsWith)) {
            return List.of("zset", "zset", "set");
        }
        return switch (command.family()) {
            case "string", "bitmap" -> List.of("str");
            case "list", "set", "hash", "geo", "stream" -> List.of(command.family());
            case "sorted-set" -> List.of("zset");
            case "hyperloglog" -> List.of("hll");
            default -> KINDS;
        };
    }

    /** Mostly a key of the right kind. The third of a kind starts out missing. */
    static String pick(CommandSyntax command, SeededRandom random) {
        if (random.chance(1)) {
            return random.pick("", "k\0\377 \r\n");
        }
        return random.pick(random.chance(92) ? kindsFor(command) : KINDS)
                + random.pick("1", "1", "1", "1", "2", "2", "3");
    }
}
