package dev.understudy.proxy.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.target.TlsFiles;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a server that says PONG to anything, with a certificate for "localhost" that signs itself. */
class TlsTest {
    @TempDir
    static Path folder;

    private static ServerSocket server;
    private static String pem;

    @BeforeAll
    static void startServer() throws Exception {
        LocalhostCertificate certificate = new LocalhostCertificate(folder);
        pem = certificate.pem();
        server = certificate.listen();
        new Thread(TlsTest::serve).start();
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-8, 'subject=CN=localhost\n'"})
    void trustsTheCertificatesInAFileHoweverItWasSaved(Charset charset, String prefix) throws IOException {
        Path file = Files.writeString(folder.resolve("saved.pem"), prefix + pem, charset);

        try (Target target =
                spec("localhost").withTls(new TlsFiles(file, null, null)).start()) {
            assertThat(target.description()).endsWith("(rediss://localhost:" + server.getLocalPort() + ")");
        }
    }

    @Test
    void refusesACertificateThatNobodyVouchesFor() {
        assertThatThrownBy(spec("localhost")::start)
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("--ca-cert");
    }

    @Test
    void refusesATrustedCertificateForAnotherName() throws IOException {
        Path file = Files.writeString(folder.resolve("ca.pem"), pem);

        assertThatThrownBy(spec("127.0.0.1").withTls(new TlsFiles(file, null, null))::start)
                .hasMessageContaining("its certificate is not for 127.0.0.1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "hello", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"})
    void namesAFileThatHoldsNoCertificate(String content) throws IOException {
        Path file = Files.writeString(folder.resolve("bad.pem"), content);

        assertThatThrownBy(() -> spec("localhost").withTls(new TlsFiles(file, null, null)))
                .isInstanceOf(CannotRunException.class)
                .hasMessageStartingWith(file + ": cannot read PEM certificates");
    }

    private static TargetSpec spec(String host) {
        return TargetSpec.parse("rediss://" + host + ":" + server.getLocalPort());
    }

    private static void serve() {
        while (!server.isClosed()) {
            try (Socket client = server.accept()) {
                while (client.getInputStream().read(new byte[1024]) > 0) {
                    client.getOutputStream().write("+PONG\r\n".getBytes(UTF_8));
                }
            } catch (IOException ignored) {
                // A client refused the certificate, or the tests are over.
            }
        }
    }
}
