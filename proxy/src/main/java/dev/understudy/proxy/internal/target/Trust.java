package dev.understudy.proxy.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import dev.understudy.proxy.internal.CannotRunException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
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
    private static final int MAX_BYTES = 4 * 1024 * 1024;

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
        byte[] bytes;
        try (InputStream in = Files.newInputStream(pemFile)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IOException("it is over " + MAX_BYTES + " bytes");
        }
        // PEM is ASCII, so dropping all else undoes a byte-order mark and UTF-16 alike.
        String pem = new String(bytes, ISO_8859_1)
                .replaceAll("[^\\r\\n -~]", "")
                .lines()
                .map(String::strip)
                .collect(joining("\n"));
        if (!pem.contains("-----BEGIN CERTIFICATE-----")) {
            throw new CertificateException("it has no BEGIN CERTIFICATE line");
        }
        return CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(pem.getBytes(ISO_8859_1)));
    }
}
