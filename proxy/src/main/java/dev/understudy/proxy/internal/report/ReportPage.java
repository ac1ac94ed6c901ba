package dev.understudy.proxy.internal.report;

import static dev.understudy.proxy.internal.report.Element.all;
import static dev.understudy.proxy.internal.report.Element.el;
import static dev.understudy.proxy.internal.report.Element.text;
import static dev.understudy.proxy.internal.report.Figures.count;
import static dev.understudy.proxy.internal.report.Figures.duration;
import static dev.understudy.proxy.internal.report.Figures.number;
import static dev.understudy.proxy.internal.report.Figures.percent;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.engine.internal.Resources;
import dev.understudy.engine.internal.commands.Version;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.Coverage;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.Period;
import dev.understudy.proxy.internal.findings.ScriptCounts;
import dev.understudy.proxy.internal.findings.Severity;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** The report as one HTML file that needs nothing else, and runs no script. */
public final class ReportPage {
    public static final String POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    private static final int MAX_EXCERPT = 600;
    private static final int MAX_KEYS = 20;
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    @SuppressWarnings("InlineFormatString") // It is too long to read in its place.
    private static final String TEMPLATE = """
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="%s">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Understudy report: %s</title>
            <link rel="icon" href="data:,">
            <style>%s</style>
            </head>
            %s
            </html>""";

    private final Evidence evidence;
    private final Summary summary;
    private final Verdict verdict;

    private ReportPage(Evidence evidence) {
        this.evidence = evidence;
        summary = evidence.summary();
        verdict = Verdict.of(evidence);
    }

    /** What the report and the dashboard share. */
    public static byte[] styleSheet() {
        return Resources.read(ReportPage.class, "page.css");
    }

    static String of(Evidence evidence) {
        ReportPage page = new ReportPage(evidence);
        return String.format(
                Locale.ROOT,
                TEMPLATE,
                POLICY,
                page.verdict.answer().label(),
                new String(styleSheet(), UTF_8),
                page.body());
    }

    private Element body() {
        return el(
                "body.report",
                el("header", el("h1", "Understudy report"), el("p.quiet", "Does the shadow behave like the primary?")),
                el(
                        "main",
                        verdict(),
                        card("The run", facts()),
                        card("Findings", findings()),
                        card("Coverage by command", commands()),
                        summary.scripts().isEmpty() ? Element.NOTHING : card("Coverage by script", scripts()),
                        card("Data", all(Stream.of(dataset(), initialData()))),
                        card("Latency", evidence.replay() == null ? latency() : latencyByCommand()),
                        card("Ignore rules", ignoreRules()),
                        card("What was not tested", list(Untested.in(evidence)))),
                el(
                        "footer",
                        "Written by Understudy " + Version.UNDERSTUDY + "."
                                + (evidence.config().redact() ? " Values are redacted." : "")));
    }

    private Element verdict() {
        String label = verdict.answer().label();
        String title = label.substring(0, 1).toUpperCase(Locale.ROOT)
                + label.substring(1).replace('-', ' ');
        return el("section.card.verdict." + label, el("h2", title), list(verdict.why()));
    }

    private Element facts() {
        Period period = evidence.period();
        Stream<Element> outcomes = Stream.of(Status.values())
                .map(status ->
                        el("span.dot." + status.label(), number(summary.counts().of(status)) + " " + status.label()));
        return el(
                "dl",
                fact("Primary", text(evidence.primary())),
                fact("Shadow", text(evidence.shadow())),
                fact(
                        "Period",
                        text(TIME.format(period.start()) + " to " + TIME.format(period.end()) + " UTC ("
                                + duration(period.length()) + ")")),
                fact("Commands", text(number(summary.commands()))),
                fact("Outcomes", all(Stream.of(el("p.legend", outcomes), bar(summary.counts())))));
    }

    private Element findings() {
        if (summary.groups().isEmpty()) {
            return el(
                    "p.quiet", verdict.conclusive() == 0 ? "No data command was compared." : "No command mismatched.");
        }
        return all(Stream.of(Severity.values()).map(this::findings));
    }

    private Element findings(Severity severity) {
        List<Summary.Group> groups = summary.groups().stream()
                .filter(group -> Severity.of(group.kind()) == severity)
                .toList();
        return groups.isEmpty()
                ? Element.NOTHING
                : el(
                        "div.severity." + severity.label(),
                        el("h3", el("span.dot", severity.title()), el("small", severity.meaning())),
                        all(groups.stream().map(ReportPage::finding)));
    }

    private static Element finding(Summary.Group group) {
        return el(
                "div.finding",
                el(
                        "p.title",
                        el("code", (group.command() + " " + group.keyPattern()).strip()),
                        el("span.pill", group.kind()),
                        el("span.count", count(group.count(), "time"))),
                all(group.samples().stream().limit(1).map(sample -> example(sample.mismatch()))));
    }

    private static Element example(Mismatch mismatch) {
        String commands = Stream.concat(mismatch.queued().stream(), Stream.<byte[][]>of(mismatch.command()))
                .map(CliQuoting::join)
                .collect(Collectors.joining("; "));
        return el(
                "div",
                el("p", el("code", excerpt(commands)), el("small", " " + mismatch.detail())),
                el("div.sides", reply("primary", mismatch.primary()), reply("shadow", mismatch.shadow())));
    }

    private static Element reply(String server, Reply reply) {
        return el(
                "div",
                el("small.dot." + server, server + ", " + CliPrinter.typeOf(reply)),
                el("pre", excerpt(CliPrinter.print(reply))));
    }

    private Element commands() {
        Element head = el(
                "tr",
                el("th", "command"),
                el("th.extra"),
                el("th", "calls"),
                el("th", "conclusive"),
                el("th", "mismatched"),
                el("th.extra", "the rest, chiefly"));
        return table(
                head,
                evidence.coverage().stream()
                        .sorted(Comparator.comparing(command -> !command.isData()))
                        .map(ReportPage::command));
    }

    private static Element command(Coverage command) {
        Counts counts = command.counts();
        return el(
                command.isData() ? "tr" : "tr.quiet",
                el("td", el("code", command.command())),
                el("td.extra", bar(counts)),
                el("td", number(counts.total())),
                el(
                        command.isData() && command.conclusive() == 0 ? "td.warning" : "td",
                        percent(command.conclusive(), counts.total())),
                el(counts.mismatched() > 0 ? "td.alarm" : "td.quiet", number(counts.mismatched())),
                el("td.extra.quiet", command.chiefReason().map(Reason::label).orElse("")));
    }

    private Element scripts() {
        return table(
                headings("script", "calls", "conclusive"),
                summary.scripts().stream().map(ReportPage::script));
    }

    private static Element script(ScriptCounts script) {
        return el(
                "tr",
                el("td", el("code", script.name()), el("small", script.textUnknown() ? " text unknown" : "")),
                el("td", number(script.calls())),
                el(script.conclusive() == 0 ? "td.warning" : "td", percent(script.conclusive(), script.calls())));
    }

    private Element initialData() {
        InitialData initial = evidence.initialData();
        return el(
                "div.notes",
                all(evidence.dataNotes().stream().map(note -> el("p", note))),
                initial == null ? Element.NOTHING : keys(initial.samples()));
    }

    private Element dataset() {
        DatasetReport dataset = evidence.dataset();
        if (dataset == null) {
            return el("p.quiet", "The datasets were not compared.");
        }
        return el(
                "div",
                el(
                        "p",
                        "The comparison of the datasets: " + count(dataset.matched(), "key") + " matched, "
                                + number(dataset.mismatched()) + " differed, and " + number(dataset.inconclusive())
                                + " could not be judged."),
                keys(dataset.samples()));
    }

    private static Element keys(List<DatasetReport.DifferingKey> keys) {
        return el(
                "ul",
                keys.stream()
                        .limit(MAX_KEYS)
                        .map(key -> el(
                                "li",
                                el("code", excerpt(CliQuoting.escape(key.key()))),
                                el("small", " db " + key.database() + ", " + key.detail()))));
    }

    private Element latency() {
        return latencies(
                latencyRows("", evidence.primaryNanos(), evidence.shadowNanos()),
                "In milliseconds, for a sample of the commands. The shadow gets them in batches, on one connection.");
    }

    private Element latencyByCommand() {
        if (evidence.timings().isEmpty()) {
            return el("p.quiet", "A replay measures it only with --pace.");
        }
        List<Element> rows = new ArrayList<>();
        evidence.timings()
                .forEach((command, timing) -> rows.add(latencyRows(
                        command + ", ",
                        timing.reference().histogram(),
                        timing.target().histogram())));
        return latencies(
                all(rows.stream()), "In milliseconds, for a sample of the commands that were each sent alone.");
    }

    private static Element latencies(Element rows, String remark) {
        return el("div", table(headings("", "p50", "p90", "p99", "max"), Stream.of(rows)), el("p.quiet", remark));
    }

    private static Element latencyRows(String prefix, Histogram primary, Histogram shadow) {
        return all(Stream.of(latencyRow(prefix, "primary", primary), latencyRow(prefix, "shadow", shadow)));
    }

    private static Element latencyRow(String prefix, String server, Histogram nanos) {
        Stream<Element> cells = Stream.of(50, 90, 99, 100)
                .map(percentile -> String.format(Locale.ROOT, "%,.2f", nanos.getValueAtPercentile(percentile) / 1e6))
                .map(millis -> el("td", nanos.getTotalCount() == 0 ? "–" : millis));
        return el("tr", el("td", el("span.dot." + server, prefix + server)), all(cells));
    }

    private Element ignoreRules() {
        List<String> flags = evidence.ignoreFlags();
        return flags.isEmpty()
                ? el("p.quiet", "None were given.")
                : el(
                        "div",
                        el("p", "These accepted " + count(evidence.count(Reason.IGNORED), "difference") + "."),
                        el("ul", flags.stream().map(flag -> el("li", el("code", flag)))));
    }

    private static Element card(String title, Element content) {
        return el("section.card", el("h2", title), content);
    }

    private static Element fact(String name, Element value) {
        return all(Stream.of(el("dt", name), el("dd", value)));
    }

    private static Element list(List<String> sentences) {
        return el("ul", sentences.stream().map(sentence -> el("li", sentence)));
    }

    private static Element headings(String... titles) {
        return el("tr", Stream.of(titles).map(title -> el("th", title)));
    }

    private static Element table(Element head, Stream<Element> rows) {
        return el("table", el("thead", head), el("tbody", rows));
    }

    private static Element bar(Counts counts) {
        return el(
                "div.bar",
                Stream.of(Status.values())
                        .filter(status -> counts.of(status) > 0)
                        .map(status ->
                                Element.share("span." + status.label(), 100.0 * counts.of(status) / counts.total())));
    }

    private static String excerpt(String text) {
        return text.length() <= MAX_EXCERPT ? text : text.substring(0, MAX_EXCERPT) + "…";
    }
}
