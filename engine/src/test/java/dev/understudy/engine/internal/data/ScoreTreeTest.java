package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScoreTreeTest {
    @Property(seed = "1", tries = 30)
    void agreesWithASortedList(@ForAll long seed) {
        Random random = new Random(seed);
        ScoreTree tree = new ScoreTree();
        List<Member> model = new ArrayList<>();
        for (int step = 0; step < 600; step++) {
            if (model.isEmpty() || random.nextInt(600) > step) {
                Member member = new Member(Ascii.bytes(step), random.nextInt(20));
                tree.add(member);
                model.add(member);
            } else if (random.nextInt(4) == 0) {
                tree.rescore(model.get(random.nextInt(model.size())), random.nextInt(20));
            } else {
                tree.remove(model.remove(random.nextInt(model.size())));
            }
            model.sort(Comparator.comparingDouble(Member::score).thenComparing(member -> Ascii.text(member.key())));
            assertAgree(tree, model, random);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void staysShallowWhenUsedAsAQueue(int direction) {
        ScoreTree tree = new ScoreTree();
        Deque<Member> queue = new ArrayDeque<>();
        for (int i = 0; i < 20_000; i++) {
            queue.add(new Member(Ascii.bytes(i), direction * (double) i));
            tree.add(queue.getLast());
            if (i % 2 == 0) {
                tree.remove(queue.remove());
            }
        }

        // No child has more than three quarters of its parent's weight.
        double bound = Math.log(queue.size() + 1) / Math.log(4.0 / 3);
        assertThat(queue.stream()
                        .mapToInt(member -> depthOf(member, tree))
                        .max()
                        .orElseThrow())
                .isLessThan((int) bound);
    }

    private static void assertAgree(ScoreTree tree, List<Member> model, Random random) {
        int from = random.nextInt(model.size() + 1);
        int to = random.nextInt(from, model.size() + 1);
        assertThat(tree.range(from, to)).isEqualTo(model.subList(from, to));
        if (from < model.size()) {
            assertThat(tree.rankOf(model.get(from))).isEqualTo(from);
        }

        int cut = random.nextInt(21);
        List<Member> rest = new ArrayList<>();
        tree.iteratorAfter(member -> member.score() < cut).forEachRemaining(rest::add);
        assertThat(rest)
                .isEqualTo(
                        model.stream().filter(member -> member.score() >= cut).toList());
        assertThat(tree.countWhile(member -> member.score() < cut)).isEqualTo(model.size() - rest.size());
    }

    private static int depthOf(Member member, ScoreTree tree) {
        AtomicInteger visited = new AtomicInteger();
        tree.countWhile(other -> {
            visited.incrementAndGet();
            return Member.compare(other, member) < 0;
        });
        return visited.get();
    }
}
