package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.core.internal.target.TlsFiles;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Tls;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TLS on all three sides. */
class EncryptionTest extends Pair {
    @TempDir
    static Path folder;

    private static LocalhostCertificate certificate;
    private static Path chain;
    private static Path key;

    @BeforeAll
    static void makeCertificate() throws Exception {
        certificate = new LocalhostCertificate(folder);
        chain = Files.writeString(folder.resolve("chain.pem"), certificate.pem());
        key = Files.writeString(folder.resolve("key.pem"), certificate.keyPem());
    }

    @Test
    void clientsAndBothServersSpeakTls() throws Exception {
        ProxyConfig config = new ProxyConfig(
                Rig.CONFIG.address(), new TlsFiles(null, chain, key).forServer(), 1 << 20, Duration.ZERO, Rig.SHADOW);
        try (Impostor securePrimary = new Impostor(primary, certificate.listen());
                Impostor secureShadow = new Impostor(shadow, certificate.listen());
                Rig rig = new Rig(config, secure(securePrimary.port()), secure(secureShadow.port()))) {
            Target proxy = secure(rig.proxy.port());

            assertThat(Rig.ask(proxy, "SETRANGE k 99999 x", "STRLEN k")).isEqualTo(Reply.integer(100_000));
            assertThat(Fields.text(Rig.ask(proxy, "GET k"))).hasSize(100_000);
            assertThatThrownBy(() -> Rig.run(rig.client(), "PING")).isInstanceOf(IOException.class);
            assertThat(rig.mismatches()).isEmpty();
            assertSameData();
        }
    }

    @Test
    void theDataPathVerifiesTheCertificateAndTheName() throws Exception {
        EventLoop loop = Loops.start("test");
        try (Impostor server = new Impostor(primary, certificate.listen())) {
            Tls trust = secure(server.port()).endpoint().tls();
            Endpoint otherName = new Endpoint("127.0.0.1", server.port(), null, 0, trust);
            Endpoint otherTrust =
                    new Endpoint("localhost", server.port(), null, 0, new Tls(SSLContext.getDefault(), null));

            assertThat(Dialer.of(otherName).dial(loop).await().cause()).isInstanceOf(SSLException.class);
            assertThat(Dialer.of(otherTrust).dial(loop).await().cause()).isInstanceOf(SSLException.class);
        } finally {
            Loops.stop(loop);
        }
    }

    @Test
    void eachSideDemandsAndPresentsItsOwnCertificate(@TempDir Path elsewhere) throws Exception {
        LocalhostCertificate second = new LocalhostCertificate(elsewhere);
        Path other = Files.writeString(elsewhere.resolve("both.pem"), second.keyPem() + second.pem());
        TlsFiles flags = new TlsFiles(chain, chain, key);
        ProxyConfig config = new ProxyConfig(
                Rig.CONFIG.address(), new TlsFiles(other, chain, key).forServer(), 1 << 20, Duration.ZERO, Rig.SHADOW);
        try (Impostor first = new Impostor(primary, certificate.listenForItself());
                Impostor next = new Impostor(shadow, second.listenForItself());
                Rig rig = new Rig(
                        config,
                        TargetSpec.parse("rediss://localhost:" + first.port())
                                .withTls(flags)
                                .start(),
                        TargetSpec.parse("rediss://localhost:" + next.port() + "?ca-cert=" + other + "&client-cert="
                                        + other)
                                .withTls(flags)
                                .start())) {
            TargetSpec proxy = TargetSpec.parse("rediss://localhost:" + rig.proxy.port());

            assertThat(Rig.ask(proxy.withTls(new TlsFiles(chain, other, null)).start(), "INCR k"))
                    .isEqualTo(Reply.integer(1));
            assertSameData();
            assertThatThrownBy(proxy.withTls(new TlsFiles(chain, null, null))::start)
                    .hasMessageContaining("--client-cert");
            assertThatThrownBy(proxy.withTls(flags)::start).hasMessageContaining("--client-cert");
        }
    }

    @Test
    void aGivenNameIsVerifiedInPlaceOfEachAddressThatAClusterAnnounces() throws Exception {
        try (Impostor node = new Impostor(primary, certificate.listen())) {
            String nodes = "id 127.0.0.1:" + node.port() + "@0 master - 0 0 1 connected 0-16383";
            node.conduct = (command, real) -> switch (Arguments.word(command, 0)) {
                case "cluster" -> Impostor.bytes(Reply.bulk(nodes));
                case "info" -> Impostor.bytes(Reply.bulk("cluster_enabled:1"));
                default -> null;
            };
            String uri = "rediss://localhost:" + node.port() + "?ca-cert=" + chain;

            assertThatThrownBy(TargetSpec.parse(uri)::start)
                    .hasMessageContaining("not for 127.0.0.1")
                    .hasMessageContaining("server-name=");
            assertThatThrownBy(TargetSpec.parse(uri + "&server-name=other")::start)
                    .hasMessageContaining("not for other");
            try (Target cluster =
                    TargetSpec.parse(uri + "&server-name=localhost").start()) {
                assertThat(Rig.ask(cluster, "INCR k")).isEqualTo(Reply.integer(1));
            }
        }
    }

    @Test
    void aMistakeAboutTlsIsNamed() throws Exception {

        try (Impostor server = new Impostor(primary, certificate.listen());
                Impostor strict = new Impostor(primary, certificate.listenForItself())) {
            assertThatThrownBy(() -> secure(strict.port())).hasMessageContaining("demand a client certificate");
            assertThatThrownBy(TargetSpec.parse("localhost:" + server.port())::start)
                    .hasMessageContaining("write rediss://");
            assertThatThrownBy(TargetSpec.parse("valkeys://localhost:" + server.port())::start)
                    .hasMessageContaining("--ca-cert");
            assertThatThrownBy(TargetSpec.parse("rediss://127.0.0.1:" + server.port())
                            .withTls(new TlsFiles(chain, null, null))::start)
                    .hasMessageContaining("its certificate is not for 127.0.0.1");
        }
    }

    @Test
    void tlsToAPlainPortIsNamed() throws Exception {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Endpoint endpoint =
                    new Endpoint("127.0.0.1", silent.getLocalPort(), null, 0, new Tls(SSLContext.getDefault(), null));

            assertThatThrownBy(() -> endpoint.connect(Protocol.RESP2, Duration.ofMillis(200)))
                    .hasMessageContaining(
                            "did not answer the TLS handshake; if this port is not for TLS, write redis://");
        }
    }

    @Test
    void namesAKeyThatIsNotTheCertificates() throws Exception {
        byte[] other = KeyPairGenerator.getInstance("EC")
                .generateKeyPair()
                .getPrivate()
                .getEncoded();
        Path file = Files.writeString(folder.resolve("other.pem"), LocalhostCertificate.pem("PRIVATE KEY", other));
        assertThatThrownBy(() -> new TlsFiles(null, chain, file).forServer())
                .hasMessageContaining("other.pem is not the key of");

        Files.writeString(file, LocalhostCertificate.pem("EC PRIVATE KEY", other));
        assertThatThrownBy(() -> new TlsFiles(null, chain, file).forServer()).hasMessageContaining("openssl pkcs8");
    }

    @Test
    void namesAFileThatIsNoKey() {
        assertThatThrownBy(() -> new TlsFiles(null, chain, chain).forServer())
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("chain.pem");
        assertThatThrownBy(() -> new TlsFiles(null, chain, folder.resolve("none")).forServer())
                .hasMessageEndingWith("none: no such file");
    }

    private static Target secure(int port) {
        return TargetSpec.parse("rediss://localhost:" + port)
                .withTls(new TlsFiles(chain, null, null))
                .start();
    }
}
