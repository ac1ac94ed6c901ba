package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Migration.Change;
import dev.understudy.spec.internal.check.Migration.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What changes between two releases, in the words that all reports share and in the lines of the console. */
final class MigrationText {
    static final String NOTHING = "Nothing that these cases show";

    private static final int REPLIES = 40;
    private static final int OTHERS = 4;

    private MigrationText() {}

    static String title(Migration migration) {
        return "What changes from " + migration.from() + " to " + migration.to() + ", without failing a case";
    }

    static Map<Kind, List<Change>> byKind(Migration migration) {
        return migration.changes().stream()
                .collect(Collectors.groupingBy(Change::kind, TreeMap::new, Collectors.toList()));
    }

    static String heading(Kind kind, List<Change> changes) {
        return kind.heading() + ": " + changes.size();
    }

    /** Whether each change of this kind is no more than a command's name. */
    static boolean namesCommands(Kind kind) {
        return kind == Kind.REMOVED || kind == Kind.ADDED;
    }

    static String subjects(List<Change> changes) {
        return joined(changes, Change::subject);
    }

    /** How many of them a summary shows. */
    static int shown(Kind kind, List<Change> changes) {
        return Math.min(changes.size(), kind == Kind.REPLY ? REPLIES : OTHERS);
    }

    static String oneLine(String reply) {
        return reply.replaceAll("\\s*\n\\s*", " ");
    }

    static List<String> lines(Migration migration, boolean verbose) {
        List<String> lines = new ArrayList<>();
        byKind(migration).forEach((kind, changes) -> {
            lines.add("  " + heading(kind, changes));
            if (namesCommands(kind)) {
                lines.add("    " + subjects(changes));
            } else if (!verbose && changes.get(0).before().isEmpty()) {
                lines.add("    in " + joined(changes, change -> change.place().replaceAll(".*/|\\.yaml:\\d+$", "")));
            } else {
                addEach(lines, changes, verbose ? changes.size() : shown(kind, changes));
            }
        });
        return lines.isEmpty() ? List.of("  " + NOTHING) : lines;
    }

    private static void addEach(List<String> lines, List<Change> changes, int limit) {
        for (Change change : changes.subList(0, limit)) {
            lines.add("    " + change.subject() + "  (" + change.place() + ")");
            if (!change.before().isEmpty()) {
                lines.add("      was  " + oneLine(change.before()));
                lines.add("      is   " + oneLine(change.after()));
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
