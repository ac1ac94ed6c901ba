package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.admin.AdminServer;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.server.ShadowProxy;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Two proxies before one pair of servers, each of which meets a fault of its own and one that they share. */
class SeveralProxiesTest {
    /** Real Redis whose LPOP pops from the wrong end, and which lacks STRLEN. */
    private static final String FAULTS =
            "--rename-command LPOP gone1 --rename-command RPOP LPOP --rename-command STRLEN gone2"
                    + " --rename-command ZRANK gone3 --rename-command ZREVRANK ZRANK";

    @Test
    void theirMetricsSumAndTheirLogsReduceTogether(@TempDir Path folder) throws Exception {
        Path one = folder.resolve("one.jsonl");
        Path other = folder.resolve("other.jsonl");
        Map<String, Double> sums = new TreeMap<>();
        try (Target primary = BundledRedis.start();
                Target shadow = BundledRedis.start(FAULTS.split(" ", -1))) {
            try (Proxy first = new Proxy(primary, shadow, one);
                    Proxy second = new Proxy(primary, shadow, other)) {
                first.send("ZADD z 1 a 2 b", "RPUSH l a b", "LPOP l", "STRLEN s");
                second.send("ZRANK z a", "STRLEN s", "PING");
                first.addMetricsTo(sums);
                second.addMetricsTo(sums);
            }

            assertThat(sums)
                    .containsEntry("commands_total", 7.0)
                    .containsEntry("pending", 0.0)
                    .containsEntry("outcomes_total{outcome=\"matched\"}", 3.0)
                    .containsEntry("outcomes_total{outcome=\"mismatched\"}", 4.0)
                    .containsEntry("mismatches_total{command=\"STRLEN\",kind=\"unsupported\"}", 2.0)
                    .containsEntry("mismatches_total{command=\"LPOP\",kind=\"value\"}", 1.0)
                    .containsEntry("mismatches_total{command=\"ZRANK\",kind=\"value\"}", 1.0)
                    .containsEntry("shadow_connected", 2.0);
            assertThat(sums.get("latency_seconds_bucket{server=\"shadow\",le=\"+Inf\"}"))
                    .isPositive()
                    .isEqualTo(sums.get("latency_seconds_count{server=\"shadow\"}"));
            assertThat(sums.keySet()).noneMatch(series -> series.contains("quantile"));
            assertThat(reduce(shadow, folder.resolve("out"), one, other))
                    .contains("4 reproduced, 0 did not, 0 damaged. Fixtures written: 3");
        }
    }

    private static String reduce(Target shadow, Path out, Path one, Path other) {
        StringWriter output = new StringWriter();
        int status = Understudy.commandLine()
                .setOut(new PrintWriter(output, true))
                .execute(
                        "reduce",
                        one.toString(),
                        other.toString(),
                        "--out=" + out,
                        "--reference=bundled",
                        "--allow-flush",
                        "--target=" + shadow.endpoint());
        assertThat(status).isEqualTo(ExitStatus.DIFFERED);
        return output.toString();
    }

    private static final class Proxy implements AutoCloseable {
        private static final Duration PATIENCE = Duration.ofSeconds(30);

        private final Findings findings;
        private final ShadowProxy proxy;
        private final AdminServer admin;

        Proxy(Target primary, Target shadow, Path log) {
            ProxyOptions options = CommandLine.populateCommand(new ProxyOptions(), "--shared-shadow", "--port=0");
            FindingsOptions keeping = CommandLine.populateCommand(new FindingsOptions(), "--log=" + log);
            findings = Findings.open(keeping.config(new VerdictOptions()), primary.description(), shadow.description());
            proxy = ShadowProxy.start(
                    options.config(TargetSpec.parse("bundled")),
                    new ScriptRegistry(),
                    entry -> {},
                    primary,
                    shadow,
                    findings,
                    notice -> {});
            admin = CommandLine.populateCommand(new AdminOptions(), "--admin-port=0")
                    .serve(findings, proxy::compareDatasets);
        }

        /** Returns when each has its outcome. */
        void send(String... lines) throws IOException {
            try (RespConnection client = Endpoint.loopback(proxy.port()).connect(Protocol.RESP2, PATIENCE)) {
                for (String line : lines) {
                    client.call(line.split(" ", -1));
                }
            }
            await().pollInterval(Duration.ofMillis(2))
                    .atMost(PATIENCE)
                    .until(() -> findings.summary().pending() == 0);
        }

        /** As Prometheus does for {@code sum without (instance)}. */
        void addMetricsTo(Map<String, Double> sums) throws IOException {
            try (var page = URI.create(admin.url()).resolve("/metrics").toURL().openStream()) {
                new String(page.readAllBytes(), UTF_8)
                        .lines()
                        .filter(line -> !line.startsWith("#"))
                        .forEach(line -> {
                            int space = line.lastIndexOf(' ');
                            sums.merge(
                                    line.substring("understudy_".length(), space),
                                    Double.valueOf(line.substring(space + 1)),
                                    Double::sum);
                        });
            }
        }

        @Override
        public void close() {
            admin.close();
            proxy.close();
            findings.close();
        }
    }
}
