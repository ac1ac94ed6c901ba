package dev.understudy.proxy.internal.admin;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.NetUtil;
import java.util.Optional;

/**
 * Keeps other web sites out. A loopback port is open to every page in the user's browser: directly, for requests whose
 * answer it cannot read, and fully, once the site points its own name at 127.0.0.1 (DNS rebinding).
 *
 * @param loopback whether the port is bound to loopback. Elsewhere we cannot know which names lead to it
 */
record BrowserGuard(boolean loopback) {
    /** Why the request must be refused, if it must. */
    Optional<String> objection(HttpRequest request) {
        String host = request.headers().get(HttpHeaderNames.HOST, "localhost");
        if (loopback && !isBeyondRebinding(host)) {
            return Optional.of("the admin port answers only to localhost or an IP address");
        }
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        String site = request.headers().get("sec-fetch-site", "none");
        boolean foreign =
                (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host))
                        || !(site.equals("none") || site.equals("same-origin"));
        // A link to the dashboard may be anywhere: the page itself holds no data.
        return foreign && !request.uri().equals("/")
                ? Optional.of("the admin port takes no requests from other sites")
                : Optional.empty();
    }

    private static boolean isBeyondRebinding(String host) {
        String name = host.replaceFirst(":\\d+$", "");
        return name.equalsIgnoreCase("localhost")
                || NetUtil.isValidIpV4Address(name)
                || NetUtil.isValidIpV6Address(name);
    }
}
