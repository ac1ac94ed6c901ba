package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** However the JVM ends, the bundled Redis ends with it. */
@Timeout(120)
class CleanupTest {
    @TempDir
    Path temporaryFolder;

    private ChildProcess probe;
    private List<ProcessHandle> started;

    @BeforeEach
    void startRedisInAnotherJvm() throws IOException {
        probe = new ChildProcess("bundled", temporaryFolder);
        started = probe.handle().descendants().toList();
        assertThat(started)
                .anyMatch(process -> process.info().command().orElse("").endsWith("redis-server"));
        assertThat(temporaryFolder).isNotEmptyDirectory();
    }

    @AfterEach
    void endTheJvm() {
        probe.close();
    }

    @Test
    void onSigtermTheServerOutlivesTheDrainAndNothingElse() {
        probe.handle().destroy();

        assertThat(probe.readLine()).isEqualTo("drained");
        assertThat(probe.exitStatus()).isEqualTo(ChildProcess.STATUS_AFTER_DRAINING);
        assertThat(started).noneMatch(CleanupTest::isRunning);
        assertThat(temporaryFolder).isEmptyDirectory();
    }

    @Test
    void anUncaughtExceptionLeavesNothing() throws IOException {
        probe.fail();

        assertThat(probe.exitStatus()).isEqualTo(1);
        assertThat(started).noneMatch(CleanupTest::isRunning);
        assertThat(temporaryFolder).isEmptyDirectory();
    }

    @Test
    void sigkillLeavesNothing() {
        probe.handle().destroyForcibly();

        await().forever().until(() -> started.stream().noneMatch(CleanupTest::isRunning));
        assertThat(temporaryFolder).isEmptyDirectory();
    }

    /** Where process 1 reaps no orphans, as in many containers, a dead one stays "alive" but has no command. */
    private static boolean isRunning(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }
}
