package dev.understudy.spec.internal.report;

import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Strictness;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A summary for a CI job's page: the scores, what changes between releases, and the worst causes of each kind. */
public final class MarkdownReport {
    private static final int CAUSES_PER_KIND = 10;

    private final StringBuilder page = new StringBuilder();

    private MarkdownReport() {}

    public static String of(Report report) {
        MarkdownReport markdown = new MarkdownReport();
        markdown.summary(report);
        report.migrations().values().forEach(markdown::migration);
        for (int target = 0; target < report.targets().size(); target++) {
            markdown.causes(report, target);
        }
        return markdown.page.toString();
    }

    private void summary(Report report) {
        Report.Conditions conditions = report.conditions();
        page.append("## Redis compatibility\n\n")
                .append(text(report.scope() + ", at strictness " + conditions.strictness() + ". Run on "
                        + conditions.origin() + "."))
                .append("\n\n");
        if (!conditions.filters().isEmpty()) {
            page.append("**Not the whole suite:** ")
                    .append(text(String.join(" ", conditions.filters())))
                    .append("\n\n");
        }
        page.append("| Target | Core | Wording | Exact | Cases |\n|---|--:|--:|--:|---|\n");
        for (int target = 0; target < report.targets().size(); target++) {
            List<String> cells = new ArrayList<>(List.of(report.targets().get(target)));
            for (Strictness level : Strictness.values()) {
                cells.add(Score.of(report.results(), target, level).percent());
            }
            cells.add(TextReport.counts(report.tally(target)));
            row(cells);
        }
        conditions.notes().forEach(note -> page.append("\n").append(text(note)).append("\n"));
    }

    private void migration(Migration migration) {
        page.append("\n### ").append(text(MigrationText.title(migration))).append("\n");
        if (migration.changes().isEmpty()) {
            page.append("\n").append(MigrationText.NOTHING).append("\n");
        }
        MigrationText.byKind(migration).forEach((kind, changes) -> {
            page.append("\n#### ")
                    .append(text(MigrationText.heading(kind, changes)))
                    .append("\n\n");
            if (MigrationText.namesCommands(kind)) {
                page.append(text(MigrationText.subjects(changes))).append("\n");
            } else {
                changes(changes, MigrationText.shown(kind, changes));
            }
        });
    }

    private void changes(List<Migration.Change> changes, int shown) {
        boolean steps = !changes.get(0).before().isEmpty();
        page.append(steps ? "| Step | In | Was | Is |\n|---|---|---|---|\n" : "| Case | In |\n|---|---|\n");
        for (Migration.Change change : changes.subList(0, shown)) {
            row(
                    steps
                            ? List.of(
                                    change.subject(),
                                    change.place(),
                                    MigrationText.oneLine(change.before()),
                                    MigrationText.oneLine(change.after()))
                            : List.of(change.subject(), change.place()));
        }
        if (shown < changes.size()) {
            row(List.of("and " + (changes.size() - shown) + " more"));
        }
    }

    private void causes(Report report, int target) {

        CauseGroup.byKind(CauseGroup.of(report.results(), target)).forEach((kind, groups) -> {
            page.append("\n### ")
                    .append(text(CauseGroup.heading(kind, groups) + report.on(target)))
                    .append("\n\n| Cases | Cause | Example | In |\n|--:|---|---|---|\n");
            groups.stream()
                    .limit(CAUSES_PER_KIND)
                    .forEach(group -> row(List.of(
                            Integer.toString(group.cases().size()),
                            group.cause().words(),
                            group.brief(),
                            group.place())));
            if (groups.size() > CAUSES_PER_KIND) {
                row(List.of("", "and " + (groups.size() - CAUSES_PER_KIND) + " more", "", ""));
            }
        });
    }

    private void row(List<String> cells) {
        page.append(cells.stream().map(MarkdownReport::text).collect(Collectors.joining(" | ", "| ", " |\n")));
    }

    /** A backslash makes any ASCII punctuation plain, and so keeps out markup, links, mentions and emoji. */
    private static String text(String plain) {
        return plain.replaceAll("\\R", " ").replaceAll("[\\p{Punct}&&[^,%'\"/;?]]", "\\\\$0");
    }
}
