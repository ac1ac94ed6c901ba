package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Deadline;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The target is a real cluster of one node. */
class ClusterObstacleTest {
    private static final String CROSS_SLOT = "- {run: MSET a 1 b 2, status: OK}\n";

    @Test
    void skipsWhatAClusterCannotRunAndNothingElse() throws IOException {
        String port = Integer.toString(BundledRedis.freePort());
        try (Target node = BundledRedis.start("--cluster-enabled", "yes", "--cluster-port", port);
                RespConnection control = node.endpoint().connect(Protocol.RESP2, Player.DEFAULT_TIMEOUT)) {
            control.call("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
            Deadline deadline = Deadline.in(Duration.ofSeconds(20));
            Reply probe;
            do {
                probe = control.call("GET", "k");
            } while (probe instanceof Reply.Err && deadline.allowsRetry());
            Runner.Options options =
                    new Runner.Options(Set.of(Protocol.RESP2), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
            try (Target cluster = TargetSpec.parse(node.endpoint().toString()).start();
                    Runner runner = new Runner(List.of(cluster), null, options, note -> {})) {
                assertThat(targetResult(runner, CROSS_SLOT).note()).isEqualTo("a cluster cannot run it (cross-slot)");
                assertThat(targetResult(runner, "- {run: SELECT 1, status: OK}").status())
                        .isEqualTo(CaseResult.Status.SKIPPED);
                assertThat(targetResult(runner, "- {run: SLOWLOG LEN, reply: -1}")
                                .note())
                        .contains("its own slow log");
                assertThat(targetResult(runner, "- {run: ACL WHOAMI, reply: eve}")
                                .status())
                        .isEqualTo(CaseResult.Status.FAILED);
                assertThat(targetResult(runner, "- {run: INCR a, reply: 1}").status())
                        .isEqualTo(CaseResult.Status.PASSED);
                assertThat(targetResult(runner, "- {run: INCR a, reply: 2}\n" + CROSS_SLOT)
                                .status())
                        .isEqualTo(CaseResult.Status.FAILED);
            }
        }
    }

    private static CaseResult.TargetResult targetResult(Runner runner, String steps) {
        Suite.Source file = Fixtures.withSteps(steps);
        return runner.run(file, file.fixture().cases().get(0)).targetResults().get(0);
    }
}
