package dev.understudy.spec.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Strictness;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jspecify.annotations.Nullable;

/** The compatibility report for people: one page, with no script and nothing to fetch. Built as a DOM, so text stays text. */
public final class HtmlReport {
    private static final String TITLE = "Redis compatibility";
    private static final int WORST_CAUSES = 10;

    private final Report report;
    private final Document page = Document.createShell("");
    private final Element body = page.body().appendElement("main");

    private HtmlReport(Report report) {
        this.report = report;
    }

    public static String of(Report report) {
        HtmlReport html = new HtmlReport(report);
        html.head();
        html.summary();
        report.migrations().values().forEach(html::migration);
        html.matrix();
        html.reasons();
        html.errata();
        for (int target = 0; target < report.targets().size(); target++) {
            html.causes(target);
        }
        html.page.outputSettings().prettyPrint(false);
        return "<!DOCTYPE html>\n" + html.page.outerHtml() + "\n";
    }

    private void head() {
        page.child(0).attr("lang", "en");
        Element head = page.head();
        head.appendElement("meta").attr("charset", "utf-8");
        head.appendElement("meta").attr("name", "viewport").attr("content", "width=device-width, initial-scale=1");
        head.appendElement("meta")
                .attr("http-equiv", "Content-Security-Policy")
                .attr("content", "default-src 'none'; style-src 'unsafe-inline'");
        head.appendElement("title").text(TITLE + ": " + String.join(", ", report.targets()));
        String style = new String(Resources.read(HtmlReport.class, "report.css"), UTF_8);
        head.appendElement("style").appendChild(new DataNode(style));
    }

    private void summary() {
        Report.Conditions conditions = report.conditions();
        body.appendElement("h1").text(TITLE);
        add(body, "p", "quiet")
                .text(report.scope() + ", with seed " + conditions.seed() + ". Run on " + conditions.origin() + ".");
        if (!conditions.filters().isEmpty()) {
            add(body, "p", "filters")
                    .text("Not the whole suite: ")
                    .appendElement("code")
                    .text(String.join(" ", conditions.filters()));
        }
        Element cards = add(body, "div", "cards");
        for (int target = 0; target < report.targets().size(); target++) {
            card(add(cards, "div", "card"), target);
        }
        add(body, "p", "quiet")
                .text(
                        "Core is what an application that follows the docs would notice. Wording adds the text of errors, and exact adds Redis's internals and accidents. A case that was skipped or not run counts in no score.");
        conditions.notes().forEach(note -> add(body, "p", "note").text(note));
    }

    private void card(Element card, int target) {
        card.appendElement("h3").text(report.targets().get(target));
        Element scores = add(card, "div", "scores");
        for (Strictness level : Strictness.values()) {
            Score score = Score.of(report.results(), target, level);
            Element column = scores.appendElement("div");
            add(column, "div", "score " + grade(score)).text(score.percent());
            add(column, "div", "quiet").text(level + ", " + score.passed() + " of " + score.judged());
        }
        add(card, "div", "quiet")
                .text("At " + report.conditions().strictness() + ": " + TextReport.counts(report.tally(target)));
        List<CauseGroup> groups = CauseGroup.of(report.results(), target);
        if (!groups.isEmpty()) {
            card.appendElement("h4").text("To fix first");
            Element list = card.appendElement("ol");
            for (int i = 0; i < Math.min(groups.size(), WORST_CAUSES); i++) {
                Element item = list.appendElement("li");
                item.appendElement("a")
                        .attr("href", "#cause-" + target + "-" + i)
                        .text(groups.get(i).cause().words());
                add(item, "span", "quiet")
                        .text(" " + TextReport.count(groups.get(i).cases().size(), "case"));
            }
        }
    }

    private void migration(Migration migration) {
        body.appendElement("h2").text(MigrationText.title(migration));
        if (migration.changes().isEmpty()) {
            add(body, "p", "quiet").text(MigrationText.NOTHING);
        }
        MigrationText.byKind(migration).forEach((kind, changes) -> {
            Element details = add(body, "details", "changes").attr("open", MigrationText.namesCommands(kind));
            details.appendElement("summary").text(MigrationText.heading(kind, changes));
            if (MigrationText.namesCommands(kind)) {
                details.appendElement("p").text(MigrationText.subjects(changes));
            } else {
                changes.forEach(change -> change(details.appendElement("article"), change));
            }
        });
    }

    private static void change(Element article, Migration.Change change) {
        step(article, change.subject(), change.place());
        if (!change.before().isEmpty()) {
            Element sides = add(article, "div", "sides");
            side(sides, "Was", change.before(), false);
            side(sides, "Is", change.after(), true);
        }
    }

    private void reasons() {
        for (int target = 0; target < report.targets().size(); target++) {
            if (!report.reasons(target).isEmpty()) {
                body.appendElement("h2").text("Skipped or not run" + report.on(target));
                Element list = add(body, "ul", "reasons");
                report.reasons(target)
                        .forEach(reason -> list.appendElement("li")
                                .text(TextReport.count(reason.getValue().intValue(), "case") + ": " + reason.getKey()));
            }
        }
    }

    /** A family's commands are folded away, unless it holds one of only a few failures. */
    private void matrix() {
        boolean few = report.results().stream().filter(HtmlReport::fails).count() <= WORST_CAUSES;
        body.appendElement("h2").text("By family and command");
        Element matrix = add(body, "div", "matrix")
                .id("matrix")
                .attr("style", "--targets: " + report.targets().size());
        Element heading = add(matrix, "div", "row heading");
        heading.appendElement("span")
                .text("Cases passed at " + report.conditions().strictness());
        report.targets().forEach(target -> heading.appendElement("span").text(target));
        group(report.results(), file -> Topic.of(file).family()).forEach((family, results) -> {
            Element details = matrix.appendElement("details")
                    .attr("open", few && results.stream().anyMatch(HtmlReport::fails));
            row(add(details, "summary", "row"), family, results);
            group(results, file -> Topic.of(file).name())
                    .forEach((command, own) -> row(add(details, "div", "row"), command, own));
        });
    }

    private void row(Element row, String label, List<CaseResult> results) {
        row.appendElement("span").text(label);
        for (int target = 0; target < report.targets().size(); target++) {
            Score score = Score.of(results, target, report.conditions().strictness());
            Element cell = add(row, "a", grade(score))
                    .text(score.judged() == 0 ? "not run" : score.passed() + " / " + score.judged());
            int column = target;
            results.stream()
                    .filter(result ->
                            !result.targetResults().get(column).failures().isEmpty())
                    .findFirst()
                    .ifPresent(first -> cell.attr("href", "#" + anchor(first, column)));
        }
    }

    /** A case is shown in full under the worst of its causes. */
    private void causes(int target) {
        List<CauseGroup> all = CauseGroup.of(report.results(), target);
        Set<String> shown = new HashSet<>();
        CauseGroup.byKind(all).forEach((kind, groups) -> {
            body.appendElement("h2").text(CauseGroup.heading(kind, groups) + report.on(target));
            for (CauseGroup group : groups) {
                Element details = add(body, "details", "cause")
                        .id("cause-" + target + "-" + all.indexOf(group))
                        .attr("open", all.size() == 1);
                Element summary = details.appendElement("summary");
                summary.appendElement("b").text(group.cause().words());
                add(summary, "span", "quiet")
                        .text(" " + TextReport.count(group.cases().size(), "case"));
                add(summary, "code", "quiet").text(group.brief());
                for (CaseResult result : group.cases()) {
                    if (shown.add(anchor(result, target))) {
                        failedCase(details, result, target);
                    } else {
                        details.appendElement("p")
                                .appendElement("a")
                                .attr("href", "#" + anchor(result, target))
                                .text(result.file() + ": " + result.name());
                    }
                }
            }
        });
    }

    private void failedCase(Element parent, CaseResult result, int target) {
        CaseResult.TargetResult targetResult = result.targetResults().get(target);
        Element article = add(parent, "article", "failure").id(anchor(result, target));
        article.appendElement("h3").text(result.name());
        boolean known = targetResult.status() == CaseResult.Status.KNOWN_FAILURE;
        add(article, "p", "quiet").text(report.targets().get(target) + (known ? ", a known failure" : ""));
        targetResult.failures().forEach(failure -> failure(article, result, failure));
    }

    private static void failure(Element article, CaseResult result, Failure failure) {
        boolean targetIsOdd = failure.verdict() == Failure.Verdict.TARGET_DIFFERS;
        step(article, failure.step(), result.placeOf(failure) + ": " + TextReport.headline(failure));
        Element sides = add(article, "div", "sides");
        side(sides, "After", TextReport.historyOf(failure), false);
        side(sides, "Expected", failure.sides().expected(), !targetIsOdd);
        side(sides, "Target", failure.sides().target(), targetIsOdd);
        side(sides, "Reference", failure.sides().reference(), false);
        side(sides, "The end of its log", TextReport.logOf(failure), false);
        side(sides, "To record it", failure.recordWith(), false);
    }

    private void errata() {
        if (report.errata().isEmpty()) {
            return;
        }
        body.appendElement("h2").text("Doc errata");
        Element list = body.appendElement("details");
        list.appendElement("summary")
                .text(TextReport.count(report.errata().size(), "claim")
                        + " on doc pages that real Redis does not bear out");
        for (CaseResult.Erratum erratum : report.errata()) {
            Element article = add(list, "article", "erratum");
            article.appendElement("h3").text(Objects.requireNonNullElse(erratum.source(), erratum.file()));
            step(article, erratum.step(), erratum.file() + ":" + erratum.line());
            Element sides = add(article, "div", "sides");
            side(sides, "Documented", erratum.documented(), true);
            side(sides, "Real", erratum.actual(), false);
        }
    }

    private static void step(Element article, String step, String remark) {
        add(article, "pre", "step").text(step);
        add(article, "p", "quiet").text(remark);
    }

    private static void side(Element sides, String label, @Nullable String text, boolean odd) {
        if (text != null) {
            Element side = add(sides, "div", odd ? "odd" : "");
            side.appendElement("h4").text(label);
            side.appendElement("pre").text(text);
        }
    }

    private static Element add(Element parent, String tag, String classes) {
        return parent.appendElement(tag).attr("class", classes);
    }

    private static boolean fails(CaseResult result) {
        return result.targetResults().stream()
                .anyMatch(targetResult -> !targetResult.failures().isEmpty());
    }

    private static String anchor(CaseResult result, int target) {
        return "case-" + UUID.nameUUIDFromBytes((result.file() + "\n" + result.name()).getBytes(UTF_8)) + "-" + target;
    }

    private static String grade(Score score) {
        if (score.judged() == 0) {
            return "quiet";
        }
        double share = (double) score.passed() / score.judged();
        return score.passed() == score.judged() ? "all" : share >= 0.9 ? "most" : share >= 0.5 ? "some" : "few";
    }

    private static Map<String, List<CaseResult>> group(List<CaseResult> results, Function<String, String> byFile) {
        return results.stream()
                .collect(Collectors.groupingBy(
                        result -> byFile.apply(result.file()), TreeMap::new, Collectors.toList()));
    }
}
