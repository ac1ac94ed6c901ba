package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Commands that give a key ordinary content of its kind, so that the commands after them get past their first checks. */
public record Prefill(SeededRandom random, Values values) {

    /** @param kind one of {@link KeyPool#KINDS} */
    List<byte[][]> fill(String kind, String key) {
        // Now and then enough elements for Redis to leave its compact encodings.
        boolean large = random.chance(2);
        int size = large
                ? random.between(120, 140) * (kind.equals("stream") || random.chance(70) ? 1 : 4)
                : random.between(1, 7);
        boolean numbers = random.chance(25);
        Supplier<String> member = () ->
                large && random.chance(95) ? random.number(0, 9999) : numbers ? random.number(-1, 6) : values.member();
        return switch (kind) {
            case "str" -> List.<byte[][]>of(command("SET", key, values.content()));
            case "list" -> repeat("RPUSH", key, size, () -> List.of(member.get()));
            case "set" -> repeat("SADD", key, size, () -> List.of(member.get()));
            case "hash" -> repeat("HSET", key, size, () -> List.of(member.get(), values.content()));
            case "zset" -> repeat("ZADD", key, size, () -> List.of(values.score(), member.get()));
            case "geo" ->
                repeat("GEOADD", key, size + 2, () -> List.of(values.longitude(), values.latitude(), member.get()));
            case "hll" -> repeat("PFADD", key, size, () -> List.of(member.get()));
            default -> stream(key, size);
        };
    }

    /** Fills the {@link KeyPool#LEX} keys. */
    List<byte[][]> lex() {
        List<byte[][]> commands = new ArrayList<>(
                repeat("ZADD", KeyPool.LEX.get(0), random.between(3, 9), () -> List.of("0", values.member())));
        commands.add(command("SET", KeyPool.LEX.get(1), "text"));
        return commands;
    }

    public static byte[][] command(String... words) {
        return Arrays.stream(words).map(Ascii::bytes).toArray(byte[][]::new);
    }

    private List<byte[][]> stream(String key, int size) {
        List<byte[][]> commands = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            commands.add(command("XADD", key, values.nextId(), values.member(), values.member()));
        }
        if (random.chance(92)) {
            commands.add(command("XGROUP", "CREATE", key, "g1", "0"));
            commands.add(command("XREADGROUP", "GROUP", "g1", "c1", "COUNT", random.number(1, 4), "STREAMS", key, ">"));
        }
        return commands;
    }

    private static List<byte[][]> repeat(String name, String key, int times, Supplier<List<String>> element) {
        Stream<String> elements = Stream.generate(element).limit(times).flatMap(List::stream);
        return List.<byte[][]>of(
                command(Stream.concat(Stream.of(name, key), elements).toArray(String[]::new)));
    }
}
