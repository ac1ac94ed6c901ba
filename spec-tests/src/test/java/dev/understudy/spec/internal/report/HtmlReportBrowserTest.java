package dev.understudy.spec.internal.report;

import static dev.understudy.spec.internal.report.Reports.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportBrowserTest {
    @Test
    void showsMarkupAsTextAndFetchesNothing(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("report.html"), HtmlReport.of(Reports.withMarkup()));

        Document page = Jsoup.parse(inChromium(file));

        assertThat(page.title()).isEqualTo("Redis compatibility: first, second " + MARKUP);
        assertThat(page.select(".failure .sides pre").eachText())
                .containsExactly(
                        "after " + MARKUP,
                        "expected " + MARKUP,
                        "target " + MARKUP,
                        "reference " + MARKUP,
                        "log " + MARKUP,
                        "understudy check " + MARKUP);
        assertThat(page.select(".erratum").text()).contains("claim " + MARKUP);
        assertThat(page.select("img, script, link, [src]")).isEmpty();
    }

    private static String inChromium(Path page) throws Exception {
        Path dom = page.resolveSibling("dom.html");
        ProcessBuilder chromium = new ProcessBuilder(
                        "chromium",
                        "--headless",
                        "--disable-background-networking",
                        "--user-data-dir=" + page.resolveSibling("profile"),
                        "--dump-dom",
                        page.toUri().toString())
                .redirectOutput(dom.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        if ("root".equals(System.getProperty("user.name"))) {
            chromium.command().add(1, "--no-sandbox"); // It does not start as root otherwise.
        }
        Process browser;
        try {
            browser = chromium.start();
        } catch (IOException e) {
            return Assumptions.abort("chromium is not on PATH");
        }
        try {
            assertThat(browser.onExit().get(2, TimeUnit.MINUTES).exitValue()).isZero();
            return Files.readString(dom);
        } finally {
            browser.toHandle().destroyForcibly();
        }
    }
}
