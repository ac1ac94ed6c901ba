package dev.understudy.proxy.internal.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.Mismatches;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loads the dashboard in a real browser. */
class DashboardTest {
    private static final String MARKUP = "</pre><img/src=x/onerror=document.title=1><script>document.title=2</script>";
    private static final String AS_TEXT = MARKUP.replace("<", "&lt;").replace(">", "&gt;");

    @Test
    void showsTheFindingsAndKeepsMarkupAsText(@TempDir Path folder) throws Exception {
        Optional<Path> chromium = onPath("chromium", "chromium-browser");
        assumeTrue(chromium.isPresent(), "chromium is not on PATH");
        Findings findings = Findings.open(FindingsConfig.DEFAULT, "Redis " + MARKUP, "other");
        findings.received(1234);
        findings.tally(MARKUP).unverified(Reason.RACE);
        findings.shadowLatency().record(2_500_000);
        Mismatches.report(
                findings,
                Mismatches.of("GET " + MARKUP, Reply.bulk(MARKUP), new Reply.Err(MARKUP), "SET " + MARKUP + " v"));
        var differing = new DatasetReport.DifferingKey(0, Ascii.bytes(MARKUP), MARKUP);

        String page;
        try (AdminServer admin = new AdminServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                findings,
                () -> new DatasetReport(0, 1, 0, List.of(differing)),
                finding -> "")) {
            HttpRequest compare = HttpRequest.newBuilder(URI.create(admin.url() + "api/dataset"))
                    .POST(HttpRequest.BodyPublishers.noBody())
                    .build();
            HttpClient.newHttpClient().send(compare, HttpResponse.BodyHandlers.discarding());
            page = render(chromium.get(), admin.url(), folder);
        }

        assertThat(page)
                .containsSubsequence("<h2>Differs</h2>", "1 command mismatched: GET.")
                .contains(">Live<", ">1,235</strong>", Reason.RACE.meaning(), "2.5 ms", "Download fixture")
                .contains("<mark>\"" + AS_TEXT + "\"</mark>", "<mark>(error) " + AS_TEXT + "</mark>")
                .contains("SET " + AS_TEXT + " v\nGET " + AS_TEXT, "<code>" + AS_TEXT + "</code>", "Redis " + AS_TEXT)
                .contains("<title>Understudy</title>")
                .doesNotContainIgnoringCase("<img", "<script>", "http://", "https://");
    }

    private static Optional<Path> onPath(String... names) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** The page's DOM once its script has run for a while. */
    private static String render(Path chromium, String url, Path folder) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                chromium.toString(),
                "--headless",
                "--disable-gpu",
                "--disable-background-networking",
                "--user-data-dir=" + folder.resolve("profile"),
                "--virtual-time-budget=3000",
                "--dump-dom"));
        if ("root".equals(System.getProperty("user.name"))) {
            command.add("--no-sandbox"); // Chromium's sandbox refuses to run as root.
        }
        command.add(url);
        Path dom = folder.resolve("dom.html");
        Path errors = folder.resolve("errors.txt");
        Process browser = new ProcessBuilder(command)
                .redirectOutput(dom.toFile())
                .redirectError(errors.toFile())
                .start();
        try {
            assertThat(browser.waitFor(2, TimeUnit.MINUTES)).as("chromium ends").isTrue();
            assertThat(browser.exitValue()).as(Files.readString(errors)).isZero();
        } finally {
            browser.descendants().forEach(ProcessHandle::destroyForcibly);
            browser.destroyForcibly();
        }
        return Files.readString(dom);
    }
}
