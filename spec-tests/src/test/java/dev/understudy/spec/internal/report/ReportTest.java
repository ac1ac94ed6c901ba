package dev.understudy.spec.internal.report;

import static dev.understudy.spec.internal.report.Reports.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.spec.internal.fixture.Printable;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class ReportTest {
    private final Report report = Reports.withMarkup();

    @Test
    void junitHasASuiteForEachTargetAndATestForEachCase() throws Exception {
        var xml = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader(JUnitReport.of(report))));
        XPath path = XPathFactory.newDefaultInstance().newXPath();
        assertThat(path.evaluate("count(//testcase)", xml)).isEqualTo("6");
        assertThat(path.evaluate(
                        "concat(//testsuite[1]/@failures, //testsuite[2]/@failures, //testsuite[2]/@skipped)", xml))
                .isEqualTo("011");
        assertThat(path.evaluate("//failure", xml)).contains("commands/string/get.yaml:7: GET " + MARKUP);
    }

    @Test
    void jsonHasCountsFailuresAndErrata() {
        JsonNode json = JsonMapper.shared().readTree(JsonReport.of(report));
        assertThat(Stream.of(
                                "/format",
                                "/targets/0/passed",
                                "/targets/1/failed",
                                "/targets/1/cases/2/status",
                                "/targets/1/cases/0/failures/0/resp/0",
                                "/targets/1/cases/0/failures/0/target",
                                "/errata/0/documented")
                        .map(pointer -> json.at(pointer).asString()))
                .containsExactly("1", "3", "1", "skipped", "3", "target " + MARKUP, "claim " + MARKUP);
    }

    @Test
    void htmlScoresEachTargetByFamilyAndCommand() {
        Document page = Jsoup.parse(HtmlReport.of(report));
        assertThat(page.select(".score").eachText()).containsExactly("100%", "100%", "100%", "50%", "50%", "50%");
        assertThat(page.select("details .row > *").eachText())
                .containsExactly("string", "3 / 3", "1 / 2", "GET", "2 / 2", "0 / 1", "SET", "1 / 1", "1 / 1");
        assertThat(page.text())
                .contains("2026-01-31 12:00 UTC, by Understudy ", "Not the whole suite: --name " + MARKUP);
        assertThat(page.select(".matrix a[href]"))
                .isNotEmpty()
                .allMatch(link -> page.selectFirst(link.attr("href")).hasClass("failure"));
    }

    @Test
    void jsonHasScoresAndCauses() {
        JsonNode target = JsonMapper.shared().readTree(JsonReport.of(report)).at("/targets/1");
        assertThat(Stream.of(
                                "/scores/core/passed",
                                "/scores/core/judged",
                                "/causes/0/kind",
                                "/causes/0/cases",
                                "/causes/0/example/file")
                        .map(pointer -> target.at(pointer).asString()))
                .containsExactly("1", "2", "reply", "1", "commands/string/get.yaml");
    }

    @Test
    void markdownHasTheScoresAndKeepsTextAsText() {
        String page = MarkdownReport.of(report);
        assertThat(page).contains("| first | 100% | 100% | 100% |", "### Wrong replies", "\\<img src\\=x");
        assertThat(page).doesNotContainPattern("(?<!\\\\)[<>&\\]]");
    }

    @Test
    void colourIsUsedOnlyWhenAskedFor() {
        for (boolean colour : List.of(true, false)) {
            StringWriter out = new StringWriter();
            TextReport text =
                    new TextReport(new PrintWriter(out), report.targets(), new TextReport.Style(false, colour));
            report.results().forEach(text::add);
            text.end(report);
            assertThat(out.toString().contains("\033[31mFAIL")).isEqualTo(colour);
            assertThat(out.toString().contains("\033")).isEqualTo(colour);
        }
    }

    @Test
    void controlCharactersNeverReachAReport() {
        assertThat(Printable.of("a\u001b[2J\0\u009b\u202e\uffffé")).isEqualTo("a\\x1b[2J\\x00\\u009b\\u202e\\uffffé");
    }
}
