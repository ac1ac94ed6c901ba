package dev.understudy.core.internal.wire;

import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How to speak TLS to a server.
 *
 * @param context whom to trust, and our own certificate if we have one
 * @param serverName the name that the server's certificate must bear, or null for the host that is dialed
 */
public record Tls(SSLContext context, @Nullable String serverName) {
    String nameFor(String host) {
        return serverName == null ? host : serverName;
    }
}
