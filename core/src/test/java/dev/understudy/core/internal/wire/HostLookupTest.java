package dev.understudy.core.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostLookupTest {
    @Test
    void aSlowNameServerStallsNoLoopAndIsAskedOnceByAllWhoWait() throws Exception {
        CompletableFuture<InetAddress> answer = new CompletableFuture<>();
        AtomicInteger lookups = new AtomicInteger();
        HostLookup slow = new HostLookup(host -> {
            lookups.incrementAndGet();
            return answer.join();
        });
        EventLoop loop = Loops.start("test");
        try (ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
            Dialer dialer = new SocketDialer(
                    new Endpoint("cache.test", server.getLocalPort(), null, 0, null), config -> {}, slow);
            List<Future<Channel>> dials = loop.submit(() -> List.of(dialer.dial(loop), dialer.dial(loop)))
                    .get(20, TimeUnit.SECONDS);
            answer.complete(server.getInetAddress());

            for (Future<Channel> dial : dials) {
                assertThat(dial.get().isActive()).isTrue();
                Loops.close(dial.get());
            }
            assertThat(lookups).hasValue(1);
            dialer.dial(loop).get().close().await();
            assertThat(lookups).hasValue(2);
        } finally {
            answer.cancel(false);
            Loops.stop(loop);
        }
    }

    /** In a JVM of its own, which takes its names from a file. Left to itself, it would keep the first answer for 30 s. */
    @Test
    void aNameThatMovesIsFollowed(@TempDir Path folder) throws Exception {
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Djdk.net.hosts.file=" + folder.resolve("hosts"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        HostLookupTest.class.getName())
                .redirectErrorStream(true)
                .start();

        String output = new String(child.getInputStream().readAllBytes(), UTF_8);
        assertThat(child.waitFor()).as(output).isZero();
    }

    public static void main(String[] args) throws IOException {
        HostLookup.followMovingNames();
        for (String address : List.of("127.0.0.2", "127.0.0.3")) {
            Files.writeString(Path.of(System.getProperty("jdk.net.hosts.file")), address + " cache.test\n");
            Awaitility.await()
                    .atMost(Duration.ofSeconds(20))
                    .until(() -> HostLookup.SYSTEM
                            .find("cache.test")
                            .get()
                            .getHostAddress()
                            .equals(address));
        }
    }
}
