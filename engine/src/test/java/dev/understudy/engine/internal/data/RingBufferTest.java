package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RingBufferTest {
    @Property(seed = "1", tries = 30)
    void holdsWhatAnArrayListHoldsWhileItGrowsAndShrinks(@ForAll long seed) {
        Random random = new Random(seed);
        RingBuffer ring = new RingBuffer();
        List<byte[]> model = new ArrayList<>();
        for (int step = 0; step < 1500; step++) {
            byte[] element = new byte[random.nextInt(20)];
            if (model.isEmpty() || random.nextInt(10) < (step < 700 ? 8 : 3)) {
                int index = place(random, model.size());
                ring.add(index, element);
                model.add(index, element);
            } else {
                edit(random, ring, model, element);
            }
            assertThat(ring.equals(model)).as("step %d", step).isTrue();
        }
        ring.clear();
        assertThat(ring.footprint()).isEqualTo(new RingBuffer().footprint());
    }

    private static void edit(Random random, RingBuffer ring, List<byte[]> model, byte[] element) {
        int index = place(random, model.size() - 1);
        switch (random.nextInt(4)) {
            case 0 -> assertThat(ring.remove(index)).isSameAs(model.remove(index));
            case 1 -> assertThat(ring.set(index, element)).isSameAs(model.set(index, element));
            case 2 -> {
                int to = Math.min(model.size(), index + random.nextInt(5));
                ring.removeRange(index, to);
                model.subList(index, to).clear();
            }
            default -> {
                int limit = 1 + random.nextInt(3);
                boolean fromTail = random.nextBoolean();
                assertThat(ring.removeEqual(element, limit, fromTail))
                        .isEqualTo(removeEqual(model, element, limit, fromTail));
            }
        }
    }

    private static int removeEqual(List<byte[]> model, byte[] element, int limit, boolean fromTail) {
        List<byte[]> equal =
                model.stream().filter(other -> Arrays.equals(other, element)).toList();
        int count = Math.min(limit, equal.size());
        model.removeAll(fromTail ? equal.subList(equal.size() - count, equal.size()) : equal.subList(0, count));
        return count;
    }

    /** Either end is as likely as all the places between. */
    private static int place(Random random, int last) {
        return new int[] {0, last, random.nextInt(last + 1)}[random.nextInt(3)];
    }
}
