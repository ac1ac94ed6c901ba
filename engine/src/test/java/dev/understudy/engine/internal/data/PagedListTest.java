package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PagedListTest {
    @Property(seed = "1", tries = 10)
    void holdsWhatAnArrayListHoldsWhileItGrowsAndShrinksOverPages(@ForAll long seed) {
        Random random = new Random(seed);
        PagedList<Integer> list = new PagedList<>();
        List<Integer> model = new ArrayList<>();
        for (int round = 0; round < 12; round++) {
            int wanted = random.nextInt(30_000);
            while (model.size() < wanted) {
                model.add(random.nextInt());
                list.add(model.get(model.size() - 1));
            }
            while (model.size() > wanted) {
                model.remove(model.size() - 1);
                list.removeLast();
            }

            assertThat(IntStream.range(0, list.size()).mapToObj(list::get).toList())
                    .isEqualTo(model);
        }
    }
}
