package dev.understudy.spec.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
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
        html.matrix();
        html.failures();
        html.errata();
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
        body.appendElement("h1").text(TITLE);
        add(body, "p", "quiet")
                .text(TextReport.count(report.results().size(), "case") + " in "
                        + TextReport.inWords(report.protocols()) + ", against "
                        + Objects.requireNonNullElse(report.reference(), "the replies recorded from Redis"));
        Element cards = add(body, "div", "cards");
        for (int target = 0; target < report.targets().size(); target++) {
            Report.Tally tally = report.tally(target);
            Element card = add(cards, "div", "card");
            card.appendElement("div").text(report.targets().get(target));
            add(card, "div", "score " + grade(tally)).text(percent(tally));
            add(card, "div", "quiet").text(TextReport.counts(tally));
        }
    }

    /** A family's commands are folded away unless one of them fails. */
    private void matrix() {
        body.appendElement("h2").text("By family and command");
        Element matrix = add(body, "div", "matrix")
                .id("matrix")
                .attr("style", "--targets: " + report.targets().size());
        Element heading = add(matrix, "div", "row heading");
        heading.appendElement("span").text("Cases passed");
        report.targets().forEach(target -> heading.appendElement("span").text(target));
        group(report.results(), HtmlReport::familyOf).forEach((family, results) -> {
            Element details = matrix.appendElement("details")
                    .attr("open", results.stream().anyMatch(HtmlReport::fails));
            row(add(details, "summary", "row"), family, results);
            group(results, HtmlReport::commandOf)
                    .forEach((command, own) -> row(add(details, "div", "row"), command, own));
        });
    }

    private void row(Element row, String label, List<CaseResult> results) {
        row.appendElement("span").text(label);
        for (int target = 0; target < report.targets().size(); target++) {
            Report.Tally tally = Report.Tally.of(results, target);
            Element cell = add(row, "a", grade(tally))
                    .text(tally.ran() == 0 ? "skipped" : tally.passed() + " / " + tally.ran());
            int column = target;
            results.stream()
                    .filter(result ->
                            !result.targetResults().get(column).failures().isEmpty())
                    .findFirst()
                    .ifPresent(first -> cell.attr("href", "#" + anchor(first, column)));
        }
    }

    private void failures() {
        if (report.results().stream().noneMatch(HtmlReport::fails)) {
            return;
        }
        body.appendElement("h2").text("Failures");
        for (CaseResult result : report.results()) {
            for (int target = 0; target < report.targets().size(); target++) {
                CaseResult.TargetResult targetResult = result.targetResults().get(target);
                if (!targetResult.failures().isEmpty()) {
                    Element article = add(body, "article", "failure").id(anchor(result, target));
                    article.appendElement("h3").text(result.name());
                    boolean known = targetResult.status() == CaseResult.Status.KNOWN_FAILURE;
                    add(article, "p", "quiet").text(report.targets().get(target) + (known ? ", a known failure" : ""));
                    targetResult.failures().forEach(failure -> failure(article, result, failure));
                }
            }
        }
    }

    private static void failure(Element article, CaseResult result, Failure failure) {
        boolean targetIsOdd = failure.verdict() == Failure.Verdict.TARGET_DIFFERS;
        step(article, failure.step(), result.placeOf(failure) + ": " + TextReport.headline(failure));
        Element sides = add(article, "div", "sides");
        side(sides, "After", TextReport.historyOf(failure), false);
        side(sides, "Expected", failure.expected(), !targetIsOdd);
        side(sides, "Target", failure.target(), targetIsOdd);
        side(sides, "Reference", failure.reference(), false);
        side(sides, "To record it", failure.recordWith(), false);
    }

    private void errata() {
        if (!report.errata().isEmpty()) {
            body.appendElement("h2").text("Doc errata");
        }
        for (CaseResult.Erratum erratum : report.errata()) {
            Element article = add(body, "article", "erratum");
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

    /** Rounded down, so that 100% means all. */
    private static String percent(Report.Tally tally) {
        if (tally.ran() == 0) {
            return "none run";
        }
        long tenths = 1000L * tally.passed() / tally.ran();
        return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + "%";
    }

    private static String grade(Report.Tally tally) {
        return tally.ran() == 0
                ? "quiet"
                : tally.passed() == tally.ran() ? "all" : tally.passed() == 0 ? "none" : "some";
    }

    private static Map<String, List<CaseResult>> group(List<CaseResult> results, Function<String, String> byFile) {
        return results.stream()
                .collect(Collectors.groupingBy(
                        result -> byFile.apply(result.file()), TreeMap::new, Collectors.toList()));
    }

    /** Fixtures are laid out as {@code commands/<family>/<command>.yaml} and {@code docs/<vendor>/<command>.yaml}. */
    private static String familyOf(String file) {
        List<String> parts = Arrays.asList(("//" + file).split("/", -1));
        String folder = parts.get(parts.size() - 2);
        if (folder.isEmpty() || folder.equals(".")) {
            return "fixtures";
        }
        String above = parts.get(parts.size() - 3);
        return above.equals("docs") || above.equals("generated") ? above + "/" + folder : folder;
    }

    private static String commandOf(String file) {
        return file.substring(file.lastIndexOf('/') + 1)
                .replaceFirst("(?i)\\.ya?ml$", "")
                .toUpperCase(Locale.ROOT);
    }
}
