package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

class ProxyCommandTest {
    private static final String PASSWORD = "shadow-secret";

    @TempDir
    Path folder;

    private record Run(int status, String output) {}

    @Test
    void agreementWithTheEngineIsStatus0() throws Exception {
        Path report = folder.resolve("new/report.json");
        Run run = getdelThroughProxy(Map.of(), "--report", report.toString(), "--min-conclusive", "100%");

        assertThat(run.status()).isEqualTo(ExitStatus.AGREED);
        assertThat(run.output()).contains("2 commands", "Verdict: agrees").containsPattern(" matched +2 ");
        assertThat(JsonMapper.shared().readTree(report).get("verdict").asString())
                .isEqualTo("agrees");
    }

    @Test
    void aShadowThatDiesBeforeAnythingIsComparedIsStatus2() throws Exception {
        Path report = folder.resolve("report.html");
        try (Target shadow = BundledRedis.start();
                ProxyRun proxy = new ProxyRun(
                        folder, Map.of(), "--shadow", shadow.endpoint().toString(), "--report", report.toString());
                RespConnection client = proxy.client()) {
            shadow.close();
            assertThat(client.call("SET", "k", "v")).isEqualTo(Reply.OK);

            assertThat(proxy.stop()).isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(proxy.output()).contains("Verdict: not-enough-evidence", "The shadow was lost for");
            assertThat(report).content().contains("<h2>Not enough evidence</h2>");
        }
    }

    @Test
    void aReportThatCouldNotBeWrittenIsRefusedAtTheStart() throws IOException {
        Path file = Files.writeString(folder.resolve("kept.json"), "kept");

        assertThat(refusal("--report " + file.resolve("report.html"))).contains("cannot write", "kept.json");
        assertThat(refusal("--report " + Files.createDirectory(folder.resolve("a.html"))))
                .contains("it is a folder");
        assertThat(refusal("--report " + file + " --log " + file)).contains("cannot both go to");
        assertThat(refusal("--report " + file + " --min-conclusive 2")).contains("--min-conclusive");
        assertThat(file).hasContent("kept");
    }

    @Test
    void aMismatchIsStatus1AndIsInTheLogAfterSigterm() throws Exception {
        Path log = folder.resolve("mismatches.jsonl");
        try (Target shadow = BundledRedis.start("--requirepass", PASSWORD, "--rename-command", "GETDEL", "")) {
            Run run = getdelThroughProxy(
                    Map.of("UNDERSTUDY_SHADOW_PASSWORD", PASSWORD),
                    "--shadow",
                    shadow.endpoint().toString(),
                    "--log",
                    log.toString());

            assertThat(run.status()).isEqualTo(ExitStatus.DIFFERED);
            assertThat(run.output()).containsPattern("GETDEL +unsupported").doesNotContain(PASSWORD);
            assertThat(log).content().hasLineCount(1).contains("GETDEL").doesNotContain(PASSWORD);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--sample 0, --sample",
        "--sample NaN, --sample",
        "--port 70000, --port",
        "--queue-mb 9999999, --queue-mb",
        "--copy-rate -1, --copy-rate",
        "--min-conclusive 90, from 0% to 100%",
        "--min-conclusive NaN, --min-conclusive",
        "--report report.pdf, ends in .html or .json",
        "--engine-heap-mb 8, --engine-heap-mb must be at least 32",
        "--tls-cert a.pem, --tls-key",
        "--tls-cert a.pem --tls-key b.pem, a.pem: no such"
    })
    void aBadOptionIsNamed(String options, String message) {
        assertThat(refusal(options)).contains(message);
    }

    @Test
    void aPortThatIsTakenIsNamed() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(refusal("--primary engine --port " + taken.getLocalPort()))
                    .contains("cannot listen on", ":" + taken.getLocalPort())
                    .doesNotContain("bind(");
            assertThat(refusal("--primary engine --port 0 --admin-port " + taken.getLocalPort()))
                    .contains("admin port", ":" + taken.getLocalPort())
                    .doesNotContain("bind(");
        }
    }

    private static String refusal(String options) {
        StringWriter err = new StringWriter();
        int status = Understudy.commandLine()
                .setErr(new PrintWriter(err, true))
                .execute(("proxy " + options).split(" ", -1));
        assertThat(status).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(err.toString()).doesNotContain("\tat ");
        return err.toString();
    }

    /** Starts a proxy as a process, sends it two commands, and then SIGTERM. */
    private Run getdelThroughProxy(Map<String, String> environment, String... options) throws Exception {
        try (ProxyRun proxy = new ProxyRun(folder, environment, options)) {
            try (RespConnection client = proxy.client()) {
                client.call("SET", "k", "v");
                assertThat(client.call("GETDEL", "k")).isEqualTo(Reply.bulk("v"));
            }
            return new Run(proxy.stop(), proxy.output());
        }
    }
}
