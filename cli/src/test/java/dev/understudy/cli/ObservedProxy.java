package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.understudy.engine.Dialect;
import dev.understudy.engine.Engine;
import dev.understudy.engine.EngineClient;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One run of {@code understudy proxy} between two dialects, on traffic that brings out each field and metric. */
final class ObservedProxy {
    static final String PRIMARY = "engine:redis-7.0";
    static final Dialect SHADOW = Dialect.named("valkey-8.0");

    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Pattern STARTED = Pattern.compile("Dashboard +(\\S+)\\s+Listening +(\\S+)\\n");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");
    /** Labels whose values are a fixed few, which queries name. */
    private static final Set<String> ENUMERATED = Set.of("outcome", "result", "server");

    final Set<String> routes = new TreeSet<>();
    final Set<String> metrics = new TreeSet<>();
    final Set<String> logFields = new TreeSet<>();

    private final HttpClient http = HttpClient.newHttpClient();
    private final URI admin;

    private ObservedProxy(URI admin) {
        this.admin = admin;
    }

    static ObservedProxy run(Path log, Path scratch) throws Exception {
        Path output = scratch.resolve("proxy.out");
        try (Engine shadow = Engine.builder().dialect(SHADOW).start()) {
            Process proxy = start(shadow, log, output);
            try {
                await().atMost(PATIENCE)
                        .until(
                                () -> Files.readString(output),
                                text -> STARTED.matcher(text).find() || !proxy.isAlive());
                Matcher started = STARTED.matcher(Files.readString(output));
                if (!started.find()) {
                    throw new AssertionError("The proxy did not start: " + Files.readString(output));
                }
                ObservedProxy seen = new ObservedProxy(URI.create(started.group(1)));
                seen.sendTraffic(URI.create(started.group(2)));
                seen.readRoutes();
                seen.readMetrics();
                seen.compareDatasets(shadow);
                Files.readAllLines(log).forEach(line -> Observed.addFields(seen.logFields, "", parse(line)));
                return seen;
            } finally {
                proxy.destroyForcibly().waitFor();
            }
        }
    }

    private static Process start(Engine shadow, Path log, Path output) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--class-path=" + System.getProperty("java.class.path"),
                Understudy.class.getName(),
                "proxy",
                "--primary=" + PRIMARY,
                "--shadow=" + shadow.uri(),
                "--port=0",
                "--admin-port=0",
                "--log=" + log);
        return builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    }

    private void sendTraffic(URI proxy) throws IOException {
        awaitJson("/api/summary", json -> json.at("/gauges/shadow_connected").asInt(1) == 1);
        try (Socket client = new Socket(proxy.getHost(), proxy.getPort())) {
            client.setSoTimeout((int) PATIENCE.toMillis());
            client.getOutputStream().write(Files.readAllBytes(Observed.DRAFTS.resolve("traffic.txt")));
            client.getInputStream().readAllBytes();
        }
        // A field that is gone passes here, so that the comparison with the release can name it.
        awaitJson(
                "/api/summary",
                json -> json.path("pending").asInt(0) == 0
                        && json.at("/log/written").asInt(Integer.MAX_VALUE)
                                >= json.path("mismatched").asInt(0));
    }

    private void readRoutes() throws Exception {
        for (String path : List.of("/", "/healthz", "/metrics", "/api/mismatches", "/api/timeline", "/api/dataset")) {
            observe("GET", path);
        }
        // All of them, since which mismatch gets which ID varies from run to run.
        for (JsonNode group : parse(observe("GET", "/api/summary")).path("groups")) {
            for (JsonNode id : group.path("sample_ids")) {
                observe("GET", "/api/mismatches/" + id);
            }
        }
        // A real sample's fixture would start a container where there is Docker, so we ask for one that is missing.
        String missing = "/api/mismatches/0/fixture";
        if (!observe("GET", missing).equals(request("GET", "/no-such-route").body())) {
            routes.add("GET " + missing + " is refused for its ID, and not for its route");
        }
    }

    private void readMetrics() throws Exception {
        for (String line : request("GET", "/metrics").body().lines().toList()) {
            if (line.startsWith("# TYPE ")) {
                metrics.add(line.substring("# TYPE ".length()));
            } else if (!line.startsWith("#")) {
                String name = line.split("[{ ]", 2)[0];
                metrics.add(name);
                LABEL.matcher(line)
                        .results()
                        .forEach(label -> metrics.add(
                                name + "{" + label.group(ENUMERATED.contains(label.group(1)) ? 0 : 1) + "}"));
            }
        }
    }

    /** One comparison that finds a stray key, and one that fails. */
    private void compareDatasets(Engine shadow) throws Exception {
        try (EngineClient direct = shadow.connect()) {
            direct.call("SET", "stray", "1");
        }
        compareDatasets();
        shadow.close();
        compareDatasets();
    }

    private void compareDatasets() throws Exception {
        observe("POST", "/api/dataset");
        awaitJson("/api/dataset", json -> !json.path("state").asString("").equals("running"));
        routes.add("GET /api/dataset .state can be "
                + parse(observe("GET", "/api/dataset")).path("state"));
    }

    private String observe(String method, String path) throws Exception {
        HttpResponse<String> response = request(method, path);
        String type = response.headers().firstValue("content-type").orElse("").split(";", 2)[0];
        String route = method + " " + path.replaceFirst("/\\d+$", "/ID");
        routes.add(route + " answers " + response.statusCode() + " with " + type);
        if (type.equals("application/json")) {
            Set<String> fields = new TreeSet<>();
            Observed.addFields(fields, "", parse(response.body()));
            fields.forEach(field -> routes.add(route + " " + field));
        }
        return response.body();
    }

    private void awaitJson(String path, Predicate<JsonNode> condition) {
        await(path).atMost(PATIENCE).until(() -> parse(request("GET", path).body()), condition);
    }

    private HttpResponse<String> request(String method, String path) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(admin.resolve(path))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .timeout(PATIENCE)
                .build();
        return http.send(request, HttpResponse.BodyHandlers.ofString(UTF_8));
    }

    private static JsonNode parse(String json) {
        return JsonMapper.shared().readTree(json);
    }
}
