package dev.understudy.spec.internal.play;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import java.util.List;
import org.junit.jupiter.api.Test;

class ServersTest {
    @Test
    void aTargetThatFollowsTheReferenceIsRefusedEvenIfBothMayBeErased() {
        try (Target master = BundledRedis.start();
                Target replica = BundledRedis.start(
                        "--replicaof",
                        "127.0.0.1",
                        Integer.toString(master.endpoint().port()))) {
            assertThatThrownBy(() -> Servers.start(List.of(byUri(replica)), byUri(master), true, note -> {}))
                    .isInstanceOf(CannotRunException.class)
                    .hasMessageContaining("are related by replication");
        }
    }

    private static TargetSpec byUri(Target server) {
        return TargetSpec.parse(server.endpoint().toString());
    }
}
