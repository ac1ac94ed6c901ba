package dev.understudy.spec.internal.reduce;

import dev.understudy.spec.internal.fixture.Printable;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/** The lines of the logs that gave no fixture, gathered by reason so that a long log makes a short list. */
final class UnusedLines {
    private record Key(Path log, String reason) {}

    private final Map<Key, BitSet> lines = new LinkedHashMap<>();

    void add(Path log, long line, String reason) {
        lines.computeIfAbsent(new Key(log, reason), key -> new BitSet()).set(Math.toIntExact(line));
    }

    long count() {
        return lines.values().stream().mapToLong(BitSet::cardinality).sum();
    }

    void print(String heading, PrintWriter out) {
        if (!lines.isEmpty()) {
            out.println();
            out.println(heading);
        }
        lines.forEach((key, numbers) -> {
            out.println(Printable.of("  " + key.reason()));
            out.println(Printable.of("    " + key.log() + ":" + ranges(numbers)));
        });
    }

    /** Such as {@code 1-3,7}. */
    private static String ranges(BitSet numbers) {
        StringJoiner ranges = new StringJoiner(",");
        int first = numbers.nextSetBit(0);
        while (first >= 0) {
            int last = numbers.nextClearBit(first) - 1;
            ranges.add(first == last ? Integer.toString(first) : first + "-" + last);
            first = numbers.nextSetBit(last + 1);
        }
        return ranges.toString();
    }
}
