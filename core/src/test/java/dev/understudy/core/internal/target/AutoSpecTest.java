package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AutoSpecTest {
    @Test
    void withoutDockerItGoesStraightToTheBundledRedis() {
        try (Target redis =
                AutoSpec.start(Optional.of("no Docker"), () -> fail("tried a container"), BundledRedis::start)) {
            assertThat(redis.description()).isEqualTo("Redis 7.0.15 (bundled)");
        }
    }

    @Test
    void whereNeitherRunsItGivesBothReasons() {
        assertThatThrownBy(() -> AutoSpec.start(Optional.empty(), failing("no image"), failing("no binary")))
                .isInstanceOf(RedisUnavailableException.class)
                .hasMessage("no real Redis can run here: no image, and no binary");
    }

    @Test
    void aSocketCountsOnlyWhileSomethingListensOnIt(@TempDir Path folder) throws IOException {
        Path socket = folder.resolve("s");
        String host = "unix://" + socket;
        try (ServerSocketChannel engine = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            engine.bind(UnixDomainSocketAddress.of(socket));
            assertThat(DockerSocket.whyUnusable(host)).isEmpty();
        }
        assertThat(socket).exists();
        assertThat(DockerSocket.whyUnusable(host)).contains("no Docker engine answers at " + host);
    }

    @Test
    void anEngineOnAnotherMachineIsOfNoUse() {
        assertThat(DockerSocket.whyUnusable("tcp://localhost:2375")).isEmpty();
        assertThat(DockerSocket.whyUnusable("tcp://builder.invalid:2376").orElseThrow())
                .contains("another machine");
    }

    @Test
    void theEnvironmentOverridesTheSettingsFile(@TempDir Path home) throws IOException {
        assertThat(DockerSocket.configuredHost(Map.of(), home)).isEmpty();

        Files.writeString(home.resolve(".testcontainers.properties"), "docker.host=unix\\:///a\n");

        assertThat(DockerSocket.configuredHost(Map.of("DOCKER_HOST", ""), home)).contains("unix:///a");
        assertThat(DockerSocket.configuredHost(Map.of("DOCKER_HOST", "unix:///b"), home))
                .contains("unix:///b");
    }

    private static Supplier<Target> failing(String why) {
        return () -> {
            throw new CannotRunException(why);
        };
    }
}
