package dev.understudy.proxy.internal.admin;

import static io.netty.handler.codec.http.HttpResponseStatus.ACCEPTED;
import static io.netty.handler.codec.http.HttpResponseStatus.METHOD_NOT_ALLOWED;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_FOUND;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.engine.internal.Resources;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.report.ApiJson;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.ReportFormat;
import dev.understudy.proxy.internal.report.ReportPage;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What each path answers. */
record Routes(Findings findings, CountHistory history, DatasetJob dataset, FixtureDownload fixtures) {
    private static final String DATASET = "/api/dataset";
    private static final Pattern SAMPLE = Pattern.compile("/api/mismatches/(\\d{1,18})(/fixture)?");

    /** Calls {@code respond} once, perhaps later and on another thread. */
    void answer(HttpMethod method, String path, Consumer<FullHttpResponse> respond) {
        Matcher sample = SAMPLE.matcher(path);
        if (method.equals(HttpMethod.POST) && path.equals(DATASET)) {
            respond.accept(Responses.json(dataset.start()).setStatus(ACCEPTED));
        } else if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
            FullHttpResponse refusal = Responses.error(METHOD_NOT_ALLOWED, "this route does not take " + method);
            refusal.headers().set(HttpHeaderNames.ALLOW, path.equals(DATASET) ? "GET, HEAD, POST" : "GET, HEAD");
            respond.accept(refusal);
        } else if (sample.matches()) {
            answerSample(Long.parseLong(sample.group(1)), sample.group(2) != null, respond);
        } else {
            respond.accept(get(path));
        }
    }

    private FullHttpResponse get(String path) {
        return switch (path) {
            case "/" -> asset("dashboard.html", "text/html");
            case "/page.css" -> Responses.ok("text/css; charset=utf-8", ReportPage.styleSheet());
            case "/dashboard.css" -> asset("dashboard.css", "text/css");
            case "/dashboard.js" -> asset("dashboard.js", "text/javascript");
            // Healthy without a shadow too: a restart would cut off clients whom the primary is serving well.
            case "/healthz" -> Responses.ok("text/plain", "ok\n".getBytes(UTF_8));
            case "/metrics" -> Responses.ok(Metrics.CONTENT_TYPE, Metrics.of(findings));
            case "/api/summary" -> Responses.json(ApiJson.summary(Evidence.of(findings)));
            case "/api/report" -> report(ReportFormat.JSON);
            case "/report.html" -> Responses.allowInlineStyle(report(ReportFormat.HTML));
            case "/api/mismatches" -> Responses.json(ApiJson.mismatches(findings.summary()));
            case "/api/timeline" -> Responses.json(history.toJson());
            case DATASET -> Responses.json(dataset.status());
            default -> Responses.error(NOT_FOUND, "no such route");
        };
    }

    private void answerSample(long id, boolean asFixture, Consumer<FullHttpResponse> respond) {
        Optional<Finding> sample = findings.summary().groups().stream()
                .flatMap(group -> group.samples().stream())
                .filter(finding -> finding.id() == id)
                .findAny();
        if (sample.isEmpty()) {
            respond.accept(Responses.error(NOT_FOUND, "mismatch " + id + " is not among the samples"));
        } else if (asFixture) {
            fixtures.answer(sample.get(), respond);
        } else {
            respond.accept(Responses.json(ApiJson.sample(sample.get())));
        }
    }

    private FullHttpResponse report(ReportFormat format) {
        return Responses.ok(format.contentType(), format.write(Evidence.of(findings)));
    }

    private static FullHttpResponse asset(String name, String type) {
        return Responses.ok(type + "; charset=utf-8", Resources.read(Routes.class, name));
    }
}
