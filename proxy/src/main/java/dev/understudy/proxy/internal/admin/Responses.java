package dev.understudy.proxy.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.proxy.internal.report.ReportPage;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Builds responses, all with the headers that keep a browser from running anything but the dashboard's own script. */
final class Responses {
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
            + " img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private Responses() {}

    static FullHttpResponse ok(String type, byte[] body) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.wrappedBuffer(body));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
                .set("x-content-type-options", "nosniff");
        return response;
    }

    /** For a page that must stand alone once it is saved. It has no script, and may run none. */
    static FullHttpResponse allowInlineStyle(FullHttpResponse page) {
        page.headers().set(HttpHeaderNames.CONTENT_SECURITY_POLICY, ReportPage.POLICY + "; frame-ancestors 'none'");
        return page;
    }

    static FullHttpResponse json(JsonNode body) {
        return ok("application/json", (body + "\n").getBytes(UTF_8));
    }

    static FullHttpResponse error(HttpResponseStatus status, String message) {
        return json(JsonNodeFactory.instance.objectNode().put("error", message)).setStatus(status);
    }

    /** What to tell the user of a failure. */
    static String describe(Throwable failure) {
        return failure.getMessage() == null ? failure.toString() : failure.getMessage();
    }
}
