package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.TrustManagerFactory;

/** A new certificate for "localhost" that signs itself. */
public final class LocalhostCertificate {
    private static final String PASSWORD = "changeit";

    private final KeyStore keys;

    public LocalhostCertificate(Path folder) throws Exception {
        Path file = folder.resolve("server.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        ProcessBuilder command = new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=localhost",
                "-ext",
                "san=dns:localhost",
                "-storepass",
                PASSWORD,
                "-keystore",
                file.toString());
        assertThat(command.start().waitFor()).isZero();
        keys = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    }

    public String pem() throws GeneralSecurityException {
        return pem("CERTIFICATE", keys.getCertificate("mykey").getEncoded());
    }

    public String keyPem() throws GeneralSecurityException {
        return pem("PRIVATE KEY", keys.getKey("mykey", PASSWORD.toCharArray()).getEncoded());
    }

    /** On a free port of localhost. */
    public ServerSocket listen() throws GeneralSecurityException, IOException {
        KeyManagerFactory identity = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        identity.init(keys, PASSWORD.toCharArray());
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(keys);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
        return context.getServerSocketFactory().createServerSocket(0, 8, InetAddress.getByName("localhost"));
    }

    /** The same, for only those clients that present this certificate. */
    ServerSocket listenForItself() throws GeneralSecurityException, IOException {
        SSLServerSocket socket = (SSLServerSocket) listen();
        socket.setNeedClientAuth(true);
        return socket;
    }

    static String pem(String label, byte[] content) {
        return "-----BEGIN " + label + "-----\n" + Base64.getMimeEncoder().encodeToString(content) + "\n-----END "
                + label + "-----\n";
    }
}
