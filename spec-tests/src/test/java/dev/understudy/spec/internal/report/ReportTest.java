package dev.understudy.spec.internal.report;

import static dev.understudy.spec.internal.report.Reports.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.spec.internal.fixture.Printable;
import java.io.StringReader;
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
        assertThat(page.select(".score").eachText()).containsExactly("100%", "50%");
        assertThat(page.select("details .row > *").eachText())
                .containsExactly(
                        "docs/acme",
                        "1 / 1",
                        "skipped",
                        "GET",
                        "1 / 1",
                        "skipped",
                        "string",
                        "2 / 2",
                        "1 / 2",
                        "GET",
                        "1 / 1",
                        "0 / 1",
                        "SET",
                        "1 / 1",
                        "1 / 1");
        assertThat(page.select("a[href]"))
                .isNotEmpty()
                .allMatch(link -> page.selectFirst(link.attr("href")).hasClass("failure"));
    }

    @Test
    void controlCharactersNeverReachAReport() {
        assertThat(Printable.of("a\u001b[2J\0\u009b\u202e\uffffé")).isEqualTo("a\\x1b[2J\\x00\\u009b\\u202e\\uffffé");
    }
}
