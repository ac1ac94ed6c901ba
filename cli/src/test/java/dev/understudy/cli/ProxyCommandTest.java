package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyCommandTest {
    private static final String PASSWORD = "shadow-secret";

    @TempDir
    Path folder;

    private record Run(int status, String output) {}

    @Test
    void agreementWithTheEngineIsStatus0() throws Exception {
        Run run = getdelThroughProxy(Map.of());

        assertThat(run.status()).isEqualTo(ExitStatus.AGREED);
        assertThat(run.output()).contains("2 commands").containsPattern(" matched +2 ");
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
    private static Run getdelThroughProxy(Map<String, String> environment, String... options) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Understudy.class.getName()));
        command.addAll(List.of("proxy --primary bundled --port 0 --admin-port 0 --fail-on-mismatch".split(" ", -1)));
        command.addAll(List.of(options));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().putAll(environment);
        Process process = builder.start();
        try (BufferedReader output = process.inputReader(UTF_8)) {
            String listening = output.lines()
                    .filter(line -> line.startsWith("Listening"))
                    .findFirst()
                    .orElseThrow();
            int port = Integer.parseInt(listening.substring(listening.lastIndexOf(':') + 1));
            try (RespConnection client = Endpoint.loopback(port).connect(Protocol.RESP2, Duration.ofSeconds(30))) {
                client.call("SET", "k", "v");
                assertThat(client.call("GETDEL", "k")).isEqualTo(Reply.bulk("v"));
            }
            // Unlike Process.destroy, this leaves the output open.
            process.toHandle().destroy();
            String rest = output.lines().collect(Collectors.joining("\n"));
            return new Run(process.waitFor(), rest);
        } finally {
            process.destroy();
        }
    }
}
