package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SubsequenceTest {
    private record Match(int inA, int inB) {}

    @Property(seed = "1", tries = 500)
    void agreesWithPlainRecursion(@ForAll long seed) {
        Random random = new Random(seed);
        String a = text(random);
        String b = text(random);
        List<Match> model = matches(a, b);

        Subsequence found = Subsequence.longest(Ascii.bytes(a), Ascii.bytes(b));

        assertThat(Ascii.text(found.bytes()).chars().toArray())
                .isEqualTo(model.stream().mapToInt(match -> a.charAt(match.inA)).toArray());
        assertThat(found.runs()).isEqualTo(runs(model));
    }

    /** Tries both ways at each mismatch, from the end. Of two as long, it takes the one that drops a byte of b. */
    private static List<Match> matches(String a, String b) {
        if (a.isEmpty() || b.isEmpty()) {
            return List.of();
        }
        String restOfA = a.substring(0, a.length() - 1);
        String restOfB = b.substring(0, b.length() - 1);
        if (a.charAt(restOfA.length()) == b.charAt(restOfB.length())) {
            List<Match> matches = new ArrayList<>(matches(restOfA, restOfB));
            matches.add(new Match(restOfA.length(), restOfB.length()));
            return matches;
        }
        List<Match> droppingA = matches(restOfA, b);
        List<Match> droppingB = matches(a, restOfB);
        return droppingA.size() > droppingB.size() ? droppingA : droppingB;
    }

    private static List<Subsequence.Run> runs(List<Match> matches) {
        List<Subsequence.Run> runs = new ArrayList<>();
        for (Match match : matches) {
            if (!matches.contains(new Match(match.inA - 1, match.inB - 1))) {
                int length = 1;
                while (matches.contains(new Match(match.inA + length, match.inB + length))) {
                    length++;
                }
                runs.add(0, new Subsequence.Run(match.inA, match.inB, length));
            }
        }
        return runs;
    }

    /** Few letters, so that ties are common. */
    private static String text(Random random) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(10), 0, 3).forEach(letter -> text.append("a\0\u00ff".charAt(letter)));
        return text.toString();
    }
}
