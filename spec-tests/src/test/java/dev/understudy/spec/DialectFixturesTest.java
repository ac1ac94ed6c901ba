package dev.understudy.spec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.Dialect;
import dev.understudy.proxy.internal.target.Target;
import dev.understudy.proxy.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.report.TextReport;
import dev.understudy.spec.internal.run.CaseResult;
import dev.understudy.spec.internal.run.KnownFailures;
import dev.understudy.spec.internal.run.Player;
import dev.understudy.spec.internal.run.Runner;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Each later dialect against the replies recorded from its real server. {@link ProjectFixturesTest} has Redis 7.0. */
class DialectFixturesTest {
    private static final Runner.Options OPTIONS =
            new Runner.Options(EnumSet.allOf(Protocol.class), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);

    /** Much of a run is waiting for timeouts, so the dialects run side by side. */
    @TestFactory
    List<DynamicTest> engineGivesTheRecordedReplies() {
        Suite suite = Suite.packed().requireComplete();
        return EnumSet.complementOf(EnumSet.of(Dialect.REDIS_7_0)).stream()
                .map(dialect -> {
                    CompletableFuture<List<CaseResult>> run =
                            CompletableFuture.supplyAsync(() -> run(suite, dialect), task -> new Thread(task).start());
                    return DynamicTest.dynamicTest(dialect.toString(), () -> assertPassed(run.join()));
                })
                .toList();
    }

    private static List<CaseResult> run(Suite suite, Dialect dialect) {
        try (Target engine = TargetSpec.parse("engine:" + dialect).start();
                Runner runner = new Runner(List.of(engine), null, OPTIONS, note -> {})) {
            return suite.files().stream()
                    .flatMap(file -> file.chosen().stream().map(each -> runner.run(file, each)))
                    .toList();
        }
    }

    private static void assertPassed(List<CaseResult> results) {
        assertThat(results)
                .anyMatch(result -> result.standings().get(0).status().isPass());
        assertThat(results.stream()
                        .map(result -> TextReport.describe(
                                result, result.standings().get(0).failures()))
                        .collect(Collectors.joining()))
                .isEmpty();
    }
}
