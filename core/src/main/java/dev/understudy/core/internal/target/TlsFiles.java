package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.Objects;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * The PEM files of one side of a TLS connection. There is no way to trust everyone.
 *
 * @param authorities who may vouch for the other side
 * @param certificate our own chain
 * @param key its key, or null if that is in the same file
 */
public record TlsFiles(
        @Nullable Path authorities,
        @Nullable Path certificate,
        @Nullable Path key) {
    static final TlsFiles NONE = new TlsFiles(null, null, null);

    private static final char[] NO_PASSWORD = {};

    /** These, and the others where these name none. A certificate keeps its own key. */
    TlsFiles orElse(TlsFiles others) {
        TlsFiles own = certificate == null ? others : this;
        return new TlsFiles(authorities == null ? others.authorities : authorities, own.certificate, own.key);
    }

    /** Without authorities, it trusts those of the JDK. */
    SSLContext forClient() {
        try {
            if (equals(NONE)) {
                return SSLContext.getDefault();
            }
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    certificate == null ? null : identity(certificate).getKeyManagers(),
                    authorities == null ? null : trust(authorities).getTrustManagers(),
                    null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new CannotRunException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    /**
     * It needs a certificate. With authorities, it demands of each client one that they have signed.
     *
     * @throws CannotRunException if a file cannot be used
     */
    public SslContext forServer() {
        try {
            SslContextBuilder builder = SslContextBuilder.forServer(identity(Objects.requireNonNull(certificate)));
            if (authorities != null) {
                builder.trustManager(trust(authorities)).clientAuth(ClientAuth.REQUIRE);
            }
            return builder.build();
        } catch (IOException | GeneralSecurityException e) {
            throw new CannotRunException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    private KeyManagerFactory identity(Path chainFile) throws IOException, GeneralSecurityException {
        X509Certificate[] chain = Pem.certificates(chainFile);
        KeyStore store = emptyStore();
        store.setKeyEntry("own", Pem.key(key == null ? chainFile : key, chain, chainFile), NO_PASSWORD, chain);
        KeyManagerFactory identity = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        identity.init(store, NO_PASSWORD);
        return identity;
    }

    private static TrustManagerFactory trust(Path file) throws IOException, GeneralSecurityException {
        KeyStore store = emptyStore();
        for (X509Certificate authority : Pem.certificates(file)) {
            store.setCertificateEntry("ca" + store.size(), authority);
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        return trust;
    }

    /** It never leaves memory, and JKS spends no time on protecting a key. */
    private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }
}
