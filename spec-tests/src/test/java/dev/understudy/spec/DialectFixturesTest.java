package dev.understudy.spec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.report.TextReport;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Each later dialect against the replies recorded from its real server. {@link ProjectFixturesTest} has Redis 7.0. */
class DialectFixturesTest {
    private static final Runner.Options OPTIONS =
            new Runner.Options(EnumSet.allOf(Protocol.class), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);

    /** To save time, the others run only the cases that speak of versions. CI runs the rest beside real servers. */
    private static final Set<Dialect> IN_FULL = EnumSet.of(Dialect.REDIS_7_2, Dialect.REDIS_7_4, Dialect.VALKEY_8_0);

    /** Much of a run is waiting for timeouts, so the dialects run side by side. */
    @TestFactory
    List<DynamicContainer> engineGivesTheRecordedReplies() {
        Suite suite = Suite.packed().requireComplete();
        return EnumSet.complementOf(EnumSet.of(Dialect.REDIS_7_0)).stream()
                .map(dialect -> {
                    CompletableFuture<List<CaseResult>> run =
                            CompletableFuture.supplyAsync(() -> run(suite, dialect), task -> new Thread(task).start());
                    return DynamicContainer.dynamicContainer(
                            dialect.toString(), Stream.of(run).flatMap(results -> tests(dialect, results.join())));
                })
                .toList();
    }

    private static List<CaseResult> run(Suite suite, Dialect dialect) {
        try (Target engine = TargetSpec.parse("engine:" + dialect).start();
                Runner runner = new Runner(List.of(engine), null, OPTIONS, note -> {})) {
            return suite.files().stream()
                    .flatMap(file -> file.chosen().stream()
                            .filter(each -> IN_FULL.contains(dialect) || isGated(file, each))
                            .map(each -> runner.run(file, each)))
                    .toList();
        }
    }

    private static boolean isGated(Suite.Source file, Case played) {
        return Stream.concat(file.fixture().requires().stream(), played.requires().stream())
                        .anyMatch(gate -> !gate.negated())
                || played.steps().stream().anyMatch(step -> !step.except().isEmpty());
    }

    /** One test for each case that is meant for the dialect. */
    private static Stream<DynamicTest> tests(Dialect dialect, List<CaseResult> results) {
        List<CaseResult> played = results.stream()
                .filter(result -> result.targetResults().get(0).status() != CaseResult.Status.SKIPPED)
                .toList();
        assertThat(played).isNotEmpty();
        return played.stream()
                .map(result -> DynamicTest.dynamicTest(
                        dialect + ": " + result.file() + ": " + result.name(),
                        () -> assertThat(TextReport.describe(
                                        result, result.targetResults().get(0).failures()))
                                .isEmpty()));
    }
}
