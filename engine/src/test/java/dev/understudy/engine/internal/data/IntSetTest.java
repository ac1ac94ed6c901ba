package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class IntSetTest {
    @Property(seed = "1", tries = 30)
    void agreesWithATreeSet(@ForAll long seed) {
        Random random = new Random(seed);
        IntSet set = new IntSet();
        Set<Long> model = new TreeSet<>();
        for (int step = 0; step < 300; step++) {
            long value = (long) random.nextInt(-32, 32) << 58;
            assertThat(set.contains(value)).isEqualTo(model.contains(value));
            if (random.nextBoolean()) {
                assertThat(set.add(value)).isEqualTo(model.add(value));
            } else {
                assertThat(set.remove(value)).isEqualTo(model.remove(value));
            }
            assertThat(IntStream.range(0, set.size()).mapToObj(set::at).toList())
                    .isEqualTo(List.copyOf(model));
        }
    }
}
