package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import com.github.dockerjava.api.model.Container;
import com.github.dockerjava.api.model.ContainerPort;
import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.testcontainers.DockerClientFactory;

/** Needs a Docker engine. On a machine with none, {@code .ci/with-docker} provides one. */
class ContainerTest {
    private Set<String> before;

    @BeforeEach
    void requireDocker() {
        DockerSocket.whyUnusable().ifPresent(why -> abort("needs Docker: " + why));
        before = containers().stream().map(Container::getId).collect(Collectors.toSet());
    }

    @Test
    void autoRunsRedisInAContainerOnLoopbackAndRemovesIt() {
        try (Target redis = TargetSpec.parse("auto").start()) {
            assertThat(redis.description()).isEqualTo("Redis 7.0.15 (container redis:7.0.15)");
            assertThat(BundledRedisTest.call(redis, "SETBIT", "k", "7", "1")).isEqualTo(Reply.integer(0));
            assertThat(newContainers().stream().flatMap(container -> Arrays.stream(container.getPorts())))
                    .extracting(ContainerPort::getIp)
                    .containsExactly("127.0.0.1");
        }
        assertThat(newContainers()).isEmpty();
    }

    @Test
    void onSigtermTheContainerOutlivesTheDrainAndIsThenRemoved(@TempDir Path temporaryFolder) throws IOException {
        try (ChildProcess probe = new ChildProcess("container", temporaryFolder)) {
            assertThat(newContainers()).hasSize(1);
            probe.handle().destroy();

            assertThat(probe.readLine()).isEqualTo("drained");
            assertThat(probe.exitStatus()).isEqualTo(ChildProcess.STATUS_AFTER_DRAINING);
            assertThat(newContainers()).isEmpty();
        }
    }

    @Test
    void namesAnImageThatCannotBePulled() {
        String image = "127.0.0.1:" + BundledRedis.freePort() + "/absent:1";

        assertThatThrownBy(TargetSpec.parse("container:" + image)::start)
                .isInstanceOf(CannotRunException.class)
                .hasMessageStartingWith("cannot run container:" + image + ": ")
                .hasMessageContaining("refused");
    }

    private List<Container> newContainers() {
        return containers().stream()
                .filter(container -> !before.contains(container.getId()))
                .toList();
    }

    private static List<Container> containers() {
        return DockerClientFactory.instance().client().listContainersCmd().withShowAll(true).exec().stream()
                .filter(container -> container.getImage().endsWith(ContainerSpec.DEFAULT.image()))
                .toList();
    }
}
