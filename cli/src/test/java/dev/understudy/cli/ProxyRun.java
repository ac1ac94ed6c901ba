package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** {@code understudy proxy} as a process with a heap of 256 MiB, in front of the bundled Redis. */
final class ProxyRun implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Pattern STARTED = Pattern.compile("Dashboard +(\\S+)\\s+Listening +\\S+:(\\d+)\\n");

    final Process process;
    private final Path output;
    private final URI admin;
    private final int port;

    ProxyRun(Path folder, Map<String, String> environment, String... options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Understudy.class.getName()));
        command.addAll(List.of("proxy --primary bundled --port 0 --admin-port 0 --fail-on-mismatch".split(" ", -1)));
        command.addAll(List.of(options));
        output = folder.resolve("proxy.out");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
        until(() -> STARTED.matcher(output()).find() || !process.isAlive());
        Matcher started = STARTED.matcher(output());
        assertThat(started.find()).as(output()).isTrue();
        admin = URI.create(started.group(1));
        port = Integer.parseInt(started.group(2));
    }

    static void until(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(10))
                .atMost(PATIENCE)
                .until(condition);
    }

    RespConnection client() throws IOException {
        return Endpoint.loopback(port).connect(Protocol.RESP2, PATIENCE);
    }

    String output() throws IOException {
        return Files.readString(output);
    }

    /** Once no command is pending. */
    JsonNode summary() throws IOException {
        until(() -> read("api/summary").get("pending").asInt() == 0);
        return read("api/summary");
    }

    /** Sends SIGTERM, and gives the exit status. */
    int stop() throws InterruptedException {
        process.destroy();
        return process.waitFor();
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }

    private JsonNode read(String path) throws IOException {
        try (InputStream body = admin.resolve(path).toURL().openStream()) {
            return JsonMapper.shared().readTree(body);
        }
    }
}
