package dev.understudy.proxy.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.Mismatches;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Timeout(60)
class AdminServerTest {
    private final Findings findings = Findings.open(FindingsConfig.DEFAULT, "one", "other");
    private final CompletableFuture<DatasetReport> dataset = new CompletableFuture<>();
    private final AtomicInteger comparisons = new AtomicInteger();
    private final AdminServer admin = start(0);
    private final int port = URI.create(admin.url()).getPort();

    @AfterEach
    void stop() {
        admin.close();
    }

    @Test
    void theSummaryHasTheSevenCountsAsTopLevelIntegers() throws IOException {
        findings.received(6);
        findings.tally("get").matched();
        findings.tally("get").matched();
        findings.tally("get").unverified(Reason.RACE);
        Mismatches.report(findings, Mismatches.of("GET k"));

        assertThat(body("GET /api/summary"))
                .startsWith(
                        "{\"commands\":7,\"matched\":2,\"mismatched\":1,\"inconclusive\":1,\"skipped\":0,\"dropped\":0,\"pending\":3,")
                .contains("{\"outcome\":\"inconclusive\",\"reason\":\"race\",\"count\":1,");
    }

    @Test
    void mismatchesComeInGroupsWithSamples() throws IOException {
        Mismatches.report(findings, Mismatches.of("GET k", Reply.bulk("OK"), Reply.OK));

        JsonNode group = json("GET /api/mismatches").at("/groups/0");
        assertThat(group.get("count").intValue()).isEqualTo(1);
        assertThat(group.at("/samples/0/shadow")).hasToString("{\"status\":\"OK\"}");
        assertThat(json("GET /api/mismatches/1").at("/printed/primary/type").stringValue())
                .isEqualTo("bulk string");
    }

    @Test
    void metricsAreCountersAndBucketsThatCanBeSummed() throws IOException {
        Mismatches.report(findings, Mismatches.of("'A\"B' k"));
        findings.gauge(Gauge.CLIENTS, () -> 4);
        findings.primaryLatency().record(200_000);
        findings.primaryLatency().record(Long.MAX_VALUE);

        assertThat(body("GET /metrics").lines())
                .contains(
                        "understudy_commands_total 1.0",
                        "understudy_outcomes_total{outcome=\"dropped\"} 0.0",
                        "understudy_mismatches_total{command=\"A\\\"B\",kind=\"value\"} 1.0",
                        "understudy_clients 4.0",
                        "understudy_latency_seconds_bucket{server=\"primary\",le=\"1.0E-4\"} 0",
                        "understudy_latency_seconds_bucket{server=\"primary\",le=\"2.5E-4\"} 1",
                        "understudy_latency_seconds_bucket{server=\"primary\",le=\"+Inf\"} 2",
                        "understudy_latency_seconds_count{server=\"shadow\"} 0");
    }

    @Test
    void aCommandsSeriesAreAtZeroBeforeItsFirstMismatch() throws IOException {
        findings.received(1);
        findings.tally("get").matched();

        assertThat(body("GET /metrics").lines())
                .contains(
                        "understudy_mismatches_total{command=\"GET\",kind=\"value\"} 0.0",
                        "understudy_command_outcomes_total{command=\"GET\",outcome=\"mismatched\"} 0.0",
                        "understudy_reasons_total{outcome=\"inconclusive\",reason=\"unconfirmed\"} 0.0");
    }

    @Test
    void theVerdictIsInTheSummaryAndInBothReports() throws IOException {
        assertThat(json("GET /api/summary").get("verdict").stringValue()).isEqualTo("not-enough-evidence");

        Mismatches.report(findings, Mismatches.of("GET k"));

        assertThat(json("GET /api/report").get("verdict").stringValue()).isEqualTo("differs");
        assertThat(send("GET /report.html")).contains("<h2>Differs</h2>").doesNotContain("script-src");
    }

    @Test
    void oneDatasetComparisonRunsAtATimeAndItsResultIsKept() throws IOException {
        assertThat(body("GET /api/dataset")).contains("\"idle\"");
        assertThat(body("POST /api/dataset")).contains("\"running\"");
        assertThat(body("POST /api/dataset")).contains("\"running\"");
        dataset.complete(
                new DatasetReport(5, 1, 0, List.of(new DatasetReport.DifferingKey(0, new byte[] {-1}, "lost"))));

        assertThat(finishedComparison()).contains("\"done\"", "\"matched\":5", "\"key\":\"\\\\xff\"");
        assertThat(comparisons).hasValue(1);
    }

    @Test
    void aFailedDatasetComparisonSaysWhy() throws IOException {
        dataset.completeExceptionally(new IOException("the shadow is down"));
        send("POST /api/dataset");

        assertThat(finishedComparison()).contains("\"failed\"", "the shadow is down");
    }

    @Test
    void aSampleDownloadsAsAFixtureOrSaysWhyNot() throws IOException {
        Mismatches.report(findings, Mismatches.of("GET k"));
        Mismatches.report(findings, Mismatches.of("SHUTDOWN"));

        assertThat(send("GET /api/mismatches/2/fixture"))
                .startsWith("HTTP/1.1 422")
                .contains("not replayed");
        assertThat(send("GET /api/mismatches/1/fixture"))
                .contains("filename=mismatch-1.yaml")
                .endsWith("title: GET");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET /healthz?x=1      | Host: localhost:8380                   | 200
            HEAD /healthz         | Host: [::1]:8380                       | 200
            GET /api/summary      | Host: rebound.example:8380             | 403
            GET /api/summary      | Host: localhost.example                | 403
            GET /api/mismatches   | Sec-Fetch-Site: same-site              | 403
            GET /                 | Sec-Fetch-Site: cross-site             | 200
            POST /api/dataset     | Origin: https://elsewhere.example      | 403
            POST /api/dataset     | Origin: null                           | 403
            POST /api/summary     | Host: 127.0.0.1                        | 405
            GET /api/mismatches/9 | Host: 127.0.0.1                        | 404
            GET /../Routes.class  | Host: 127.0.0.1                        | 404
            GET / nonsense        | Host: 127.0.0.1                        | 400
            """)
    void requestsGetTheirStatus(String request, String header, int status) throws IOException {
        assertThat(send(request, header)).startsWith("HTTP/1.1 " + status);
        assertThat(comparisons).hasValue(0);
    }

    @Test
    void aPortInUseIsNamed() {
        assertThatThrownBy(() -> start(port))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("admin port", ":" + port);
    }

    @Test
    void theTimelineCoversALongRunInFewPoints() {
        CountHistory history = new CountHistory();
        for (int second = 0; second <= 10_001; second++) {
            history.tick(Instant.ofEpochSecond(second), new Counts(second, 0, 0, 0, 0));
        }

        List<Integer> matched = history.toJson()
                .get("points")
                .valueStream()
                .map(point -> point.get("matched").intValue())
                .toList();
        assertThat(matched)
                .hasSizeBetween(CountHistory.MAX_POINTS / 2, CountHistory.MAX_POINTS)
                .startsWith(0, 64)
                .endsWith(10_001);
    }

    private AdminServer start(int requestedPort) {
        return new AdminServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), requestedPort),
                findings,
                () -> {
                    comparisons.incrementAndGet();
                    return dataset.get();
                },
                finding -> {
                    if (finding.mismatch().keys().isEmpty()) {
                        throw new CannotRunException("not replayed");
                    }
                    return "title: " + finding.mismatch().name();
                });
    }

    private String finishedComparison() throws IOException {
        String status;
        do {
            status = body("GET /api/dataset");
        } while (status.contains("\"running\""));
        return status;
    }

    private JsonNode json(String request) throws IOException {
        return JsonMapper.shared().readTree(body(request));
    }

    private String body(String request) throws IOException {
        return send(request).split("\r\n\r\n", 2)[1];
    }

    private String send(String request) throws IOException {
        return send(request, "Host: 127.0.0.1");
    }

    /** Over a plain socket, because the JDK's client will not send a Host of our choosing. */
    private String send(String request, String header) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write((request + " HTTP/1.1\r\n" + header + "\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
