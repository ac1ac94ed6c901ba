package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Migration.Change;
import dev.understudy.spec.internal.check.Migration.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The lines that say what changes between two releases. */
final class MigrationText {
    private static final int REPLIES = 40;
    private static final int OTHERS = 4;

    private MigrationText() {}

    static String title(Migration migration) {
        return "What changes from " + migration.from() + " to " + migration.to() + ", without failing a case";
    }

    static List<String> lines(Migration migration, boolean verbose) {
        List<String> lines = new ArrayList<>();
        migration.changes().stream()
                .collect(Collectors.groupingBy(Change::kind, TreeMap::new, Collectors.toList()))
                .forEach((kind, changes) -> {
                    lines.add("  " + kind.heading() + ": " + changes.size());
                    if (kind == Kind.REMOVED || kind == Kind.ADDED) {
                        lines.add("    " + joined(changes, Change::subject));
                    } else if (!verbose && changes.get(0).before().isEmpty()) {
                        lines.add("    in "
                                + joined(changes, change -> change.place().replaceAll(".*/|\\.yaml:\\d+$", "")));
                    } else {
                        addEach(lines, changes, verbose ? changes.size() : kind == Kind.REPLY ? REPLIES : OTHERS);
                    }
                });
        return lines.isEmpty() ? List.of("  Nothing that these cases show") : lines;
    }

    private static void addEach(List<String> lines, List<Change> changes, int limit) {
        for (Change change : changes.subList(0, Math.min(limit, changes.size()))) {
            lines.add("    " + change.subject() + "  (" + change.place() + ")");
            if (!change.before().isEmpty()) {
                lines.add("      was  " + change.before().replaceAll("\\s*\n\\s*", " "));
                lines.add("      is   " + change.after().replaceAll("\\s*\n\\s*", " "));
            }
        }
        if (limit < changes.size()) {
            lines.add("    and " + (changes.size() - limit) + " more, which --verbose and --json show");
        }
    }

    private static String joined(List<Change> changes, Function<Change, String> word) {
        return changes.stream().map(word).distinct().collect(Collectors.joining(", "));
    }
}
