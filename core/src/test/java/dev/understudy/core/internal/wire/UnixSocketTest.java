package dev.understudy.core.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnixSocketTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    @TempDir
    Path folder;

    @Test
    void carriesALoginADatabaseLargeValuesAndSilence() throws IOException {
        String value = "x".repeat(2 << 20);
        try (Target redis = BundledRedis.start("--unixsocket", socket().toString(), "--requirepass", "pw");
                Target target =
                        TargetSpec.parse("unix://:pw@" + socket() + "?db=2").start();
                RespConnection connection = target.endpoint().connect(Protocol.RESP3, TIMEOUT)) {
            connection.call("SET", "k", value);

            assertThat(connection.poll(Duration.ofMillis(1))).isNull();
            assertThat(connection.call("GET", "k")).isEqualTo(Reply.bulk(value));
            assertThatThrownBy(() -> Safeguards.requireEmpty(target, false))
                    .hasMessageContaining("1 key in database 2");
            assertThat(Safeguards.sameServer(target, redis)).isTrue();
        }
    }

    @Test
    void aLinkToTheSocketLeadsToTheSameServerEvenIfThatWillNotSayWhoItIs() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), socket());
        try (Target redis = BundledRedis.start("--unixsocket", socket().toString(), "--rename-command", "INFO", "");
                Target direct = TargetSpec.parse("unix://" + socket()).start();
                Target linked = TargetSpec.parse("unix://" + link).start()) {
            assertThat(redis.server().runId()).isEmpty();
            assertThat(Safeguards.sameServer(direct, linked)).isTrue();
        }
    }

    @Test
    void aServerThatReadsNothingEndsInATimeoutAndTheDataPathReachesItToo() throws Exception {
        EventLoop loop = Loops.start("test");
        Endpoint endpoint = new Endpoint(socket().toString(), 0, null, 0, null);
        try (ServerSocketChannel deaf = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            deaf.bind(UnixDomainSocketAddress.of(socket()));
            try (RespConnection connection = endpoint.connect(Protocol.RESP2, Duration.ofMillis(20))) {
                assertThatThrownBy(() -> connection.call("ECHO", "x".repeat(4 << 20)))
                        .hasMessageContaining("did not read");
            }
            Channel channel = Dialer.of(endpoint).dial(loop).get();
            assertThat(channel.isActive()).isTrue();
            channel.close().sync();
        } finally {
            Loops.stop(loop);
        }
    }

    private Path socket() {
        return folder.resolve("s");
    }
}
