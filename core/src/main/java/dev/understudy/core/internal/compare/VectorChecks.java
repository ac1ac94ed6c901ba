package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Checks for vector sets. Each server builds its graph by chance, so two of them find different neighbours. */
final class VectorChecks {
    private static final Set<String> OF_THE_GRAPH = Set.of("max-level", "vset-uid", "hnsw-max-node-uid");

    /** Scores lie between 0 and 1, and are sums of floats in an order that depends on the processor. */
    private static final double SCORE_TOLERANCE = 1e-4;

    private VectorChecks() {}

    static Outcome info(Reply expected, Reply actual) {
        return Check.fields(name -> OF_THE_GRAPH.contains(name) ? Check::shape : Check::exact)
                .apply(expected, actual);
    }

    /** VSIM gives a list of neighbours, and VLINKS one for each level of the graph. */
    static Outcome neighbours(byte[][] command, Reply expected, Reply actual) {
        if (!(expected instanceof Reply.Aggregate && actual.getClass() == expected.getClass())) {
            return Check.exact(expected, actual);
        }
        int found = Fields.elements(expected).size();
        int given = Fields.elements(actual).size();
        // A search that may reject what it finds can come back with nothing, unless it looks at every element.
        boolean exhaustive = Arguments.has(command, 4, "truth");
        boolean selective = Arguments.has(command, 4, "filter", "epsilon");
        if (found != given && (exhaustive || (!selective && Math.min(found, given) == 0))) {
            return Check.length(found, given);
        }
        Outcome outcome = new NotComparable(Reason.NONDETERMINISTIC);
        if (Arguments.has(command, 3, "withscores")) {
            int width = Arguments.has(command, 4, "withattribs") ? 3 : 2;
            Map<Reply, Double> wanted = scores(expected, width);
            boolean same = scores(actual, width).entrySet().stream()
                    .allMatch(score -> isNear(wanted.getOrDefault(score.getKey(), score.getValue()), score.getValue()));
            return outcome.and(Check.require(same, "a neighbour with another score"));
        }
        return outcome;
    }

    private static Map<Reply, Double> scores(Reply reply, int width) {
        Map<Reply, Double> scores = new HashMap<>();
        for (List<Reply> neighbour : Fields.groups(leaves(reply).toList(), width)) {
            if (neighbour.size() > 1) {
                scores.put(neighbour.get(0), number(neighbour.get(1)));
            }
        }
        return scores;
    }

    private static Stream<Reply> leaves(Reply reply) {
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().flatMap(VectorChecks::leaves)
                : Stream.of(reply);
    }

    private static boolean isNear(double one, double other) {
        return Double.compare(one, other) == 0 || Math.abs(one - other) <= SCORE_TOLERANCE;
    }

    private static double number(Reply score) {
        try {
            return Double.parseDouble(Fields.text(score));
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }
}
