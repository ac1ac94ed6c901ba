package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Collection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Whom to trust to vouch for a server. There is no way to trust everyone. */
final class Trust {
    private Trust() {}

    static SSLContext ofJdk() {
        try {
            return SSLContext.getDefault();
        } catch (GeneralSecurityException e) {
            throw new CannotRunException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    static SSLContext of(Path pemFile) {
        try {
            KeyStore authorities = KeyStore.getInstance(KeyStore.getDefaultType());
            authorities.load(null, null);
            for (Certificate certificate : read(pemFile)) {
                authorities.setCertificateEntry("ca" + authorities.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(authorities);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (NoSuchFileException e) {
            throw new CannotRunException(pemFile + ": no such file", e);
        } catch (IOException | GeneralSecurityException e) {
            throw new CannotRunException(pemFile + ": cannot read PEM certificates: " + e.getMessage(), e);
        }
    }

    private static Collection<? extends Certificate> read(Path pemFile) throws IOException, CertificateException {
        return CertificateFactory.getInstance("X.509").generateCertificates(Pem.read(pemFile, "CERTIFICATE"));
    }
}
