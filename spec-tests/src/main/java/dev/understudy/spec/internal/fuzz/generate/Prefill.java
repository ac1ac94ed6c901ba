package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Commands that give a key ordinary content of its kind, so that the commands after them get past their first checks. */
public record Prefill(SeededRandom random, Values values) {

    /** @param kind one of {@link KeyPool#KINDS} */
    List<byte[][]> fill(String kind, String key) {
        int size = random.between(1, 7);
        boolean numbers = random.chance(25);
        Supplier<String> member = () -> numbers ? random.number(-1, 6) : values.member();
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

    /**
     * Numbered members, as many or as long as it takes Redis to change the key's encoding, or just short of that. The
     * limits are 128 and 512 members, 64 bytes in a member, 8 KB in a list's node and 3,000 in a sparse HyperLogLog.
     */
    Optional<FuzzStep> large(String client, String kind, String key) {
        String member = random.pick("_m$i", "_m$i", "_$i");
        return switch (kind) {
            case "list" -> numbered(client, "RPUSH " + key, random.chance(15) ? "_a" : member);
            case "set" -> numbered(client, "SADD " + key, member);
            case "hash" -> numbered(client, "HSET " + key, random.chance(50) ? member + " $i" : "m$i _$i");
            case "zset" -> numbered(client, "ZADD " + key, random.pick("$i ", "$i ", "-$i.5 ", "1 ") + member);
            case "lex" -> numbered(client, "ZADD " + key, "0 " + member);
            case "geo" -> numbered(client, "GEOADD " + key, "13.$i1 37.$i7 " + member);
            case "hll" -> numbered(client, "PFADD " + key, member);
            default -> Optional.empty();
        };
    }

    private Optional<FuzzStep> numbered(String client, String head, String each) {
        int padding = random.chance(70) ? 0 : random.pick(List.of(61, 62, 63, 64, 250, 4096, 8200));
        int count = padding > 250 || (padding > 0 && random.chance(50))
                ? random.between(1, 12)
                : random.pick(List.of(128, 128, 128, 512, 512, 1024, 2000)) + random.between(-2, 2);
        values.reach(count);
        return Optional.of(new FuzzStep.Fill(client, head, each, count, padding));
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

    /** A node of a stream holds 100 entries. */
    List<byte[][]> longStream(String key) {
        int size = random.pick(List.of(100, 100, 200)) + random.between(-1, 20);
        values.reach(size);
        return stream(key, size);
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
