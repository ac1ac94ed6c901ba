package dev.understudy.proxy.internal.admin;

import static io.netty.handler.codec.http.HttpResponseStatus.TOO_MANY_REQUESTS;
import static io.netty.handler.codec.http.HttpResponseStatus.UNPROCESSABLE_ENTITY;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.log.Finding;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;

/** Serves a sample as a fixture. Making one starts a scratch server, so only one is made at a time. */
final class FixtureDownload {
    private final Function<Finding, String> fixtures;
    private final Executor worker;
    private final AtomicBoolean busy = new AtomicBoolean();

    FixtureDownload(Function<Finding, String> fixtures, Executor worker) {
        this.fixtures = fixtures;
        this.worker = worker;
    }

    void answer(Finding finding, Consumer<FullHttpResponse> respond) {
        if (busy.getAndSet(true)) {
            respond.accept(Responses.error(TOO_MANY_REQUESTS, "another fixture is being recorded; try again"));
        } else {
            worker.execute(() -> respond.accept(record(finding)));
        }
    }

    private FullHttpResponse record(Finding finding) {
        try {
            FullHttpResponse response =
                    Responses.ok("application/yaml", fixtures.apply(finding).getBytes(UTF_8));
            response.headers()
                    .set(
                            HttpHeaderNames.CONTENT_DISPOSITION,
                            "attachment; filename=mismatch-" + finding.id() + ".yaml");
            return response;
        } catch (RuntimeException e) {
            return Responses.error(UNPROCESSABLE_ENTITY, Responses.describe(e));
        } finally {
            busy.set(false);
        }
    }
}
