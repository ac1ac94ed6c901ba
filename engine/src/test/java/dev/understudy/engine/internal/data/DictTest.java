package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DictTest {
    private final Dict<Dict.Node> dict = new Dict<>();

    @Property(seed = "1", tries = 30)
    void holdsWhatAHashSetHoldsWhileItGrowsAndShrinks(@ForAll long seed) {
        Random random = new Random(seed);
        Dict<Dict.Node> table = new Dict<>();
        Set<String> model = new HashSet<>();
        for (int step = 0; step < 12_000; step++) {
            String key = "key:" + random.nextInt(1500);
            if (step < 3000 && random.nextInt(4) > 0) {
                assertThat(table.get(Ascii.bytes(key)) == null).isEqualTo(!model.contains(key));
                if (model.add(key)) {
                    table.add(node(key));
                }
            } else {
                assertThat(table.remove(Ascii.bytes(key)) != null).isEqualTo(model.remove(key));
            }
            if (step % 499 == 0) {
                List<String> keys = new ArrayList<>();
                table.forEach(node -> keys.add(Ascii.text(node.key())));
                assertThat(keys.size()).isEqualTo(model.size()).isEqualTo(table.size());
                assertThat(new HashSet<>(keys)).isEqualTo(model);
            }
        }
    }

    @Property(seed = "1", tries = 30)
    void aScanVisitsEachLastingKeyOnceWhateverHappensMeanwhile(@ForAll long seed) {
        Random random = new Random(seed);
        Dict<Dict.Node> table = new Dict<>();
        List<String> lasting =
                IntStream.range(0, 60).mapToObj(i -> "lasting:" + i).toList();
        lasting.forEach(key -> table.add(node(key)));
        List<String> visited = new ArrayList<>();
        int passing = 0;
        long cursor = 0;
        do {
            for (int wanted = random.nextBoolean() ? 0 : random.nextInt(2000); passing != wanted; ) {
                if (passing < wanted) {
                    table.add(node("passing:" + passing++));
                } else {
                    table.remove(Ascii.bytes("passing:" + --passing));
                }
            }
            cursor = table.scan(cursor, 1 + random.nextInt(20), node -> visited.add(Ascii.text(node.key())));
        } while (cursor != 0);

        assertThat(visited).filteredOn(key -> key.startsWith("lasting")).containsExactlyInAnyOrderElementsOf(lasting);
    }

    @Test
    void drawsEveryKeyAboutEquallyOften() {
        IntStream.range(0, 6).forEach(i -> dict.add(node("key:" + i)));
        Random random = new Random(1);

        Map<Dict.Node, Long> draws = Stream.generate(() -> dict.random(random))
                .limit(60_000)
                .collect(Collectors.groupingBy(node -> node, Collectors.counting()));

        // The hash is seeded anew in each run, and the bounds leave room for five of the six sharing a bucket.
        assertThat(draws.values())
                .hasSize(6)
                .allSatisfy(count -> assertThat(count).isBetween(9000L, 13_000L));
    }

    private static Dict.Node node(String key) {
        return new Dict.Node(Ascii.bytes(key));
    }
}
