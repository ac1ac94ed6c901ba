package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Pem;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a proxy runs.
 *
 * @param tls what to speak to clients, or null for plain TCP
 * @param queueBytes the memory budget
 * @param orderWait the longest that a command waits for a conflicting one on another connection to the primary, or null
 *     to relay directly
 */
public record ProxyConfig(
        InetSocketAddress address,
        @Nullable SslContext tls,
        long queueBytes,
        @Nullable Duration orderWait,
        ShadowSide.Settings shadow) {

    public static final int DEFAULT_QUEUE_MEGABYTES = 48;
    public static final int DEFAULT_ORDER_WAIT_MILLIS = 250;
    public static final int DEFAULT_COPY_RATE = 2000;
    public static final int DEFAULT_COPY_KILOBYTES = 1024;
    public static final int DEFAULT_SHADOW_TIMEOUT_MILLIS = 5000;

    /** Where clients reach a proxy that got this port. */
    public String uri(int port) {
        return (tls == null ? "redis://" : "rediss://")
                + NetUtil.toSocketAddressString(address.getAddress().getHostAddress(), port);
    }

    /**
     * Reads a certificate chain and its unencrypted PKCS#8 key from PEM files.
     *
     * @throws CannotRunException if they cannot be read
     */
    public static SslContext tls(Path certificates, Path key) {
        try {
            SslContext context = SslContextBuilder.forServer(
                            read(certificates, "CERTIFICATE"), read(key, "PRIVATE KEY"))
                    .build();
            if (!Pem.isKeyOf(certificates, key)) {
                throw new CannotRunException(key + " is not the key of the first certificate in " + certificates);
            }
            return context;
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw new CannotRunException(
                    "cannot set up TLS with " + certificates + " and " + key + ": " + e.getMessage(), e);
        }
    }

    private static InputStream read(Path file, String label) {
        try {
            return Pem.read(file, label);
        } catch (NoSuchFileException e) {
            throw new CannotRunException(file + ": no such file", e);
        } catch (IOException e) {
            throw new CannotRunException(file + ": cannot be read: " + e.getMessage(), e);
        }
    }
}
