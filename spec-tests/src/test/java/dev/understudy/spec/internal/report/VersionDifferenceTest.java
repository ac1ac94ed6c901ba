package dev.understudy.spec.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.play.Servers;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class VersionDifferenceTest {
    private static final Fixture FIXTURE =
            FixtureReader.read("f.yaml", "cases: [{name: c, steps: [{run: ECHO a, reply: a}]}]".getBytes(UTF_8));

    @Test
    void everyReportLabelsWhatAnUnknownReleaseDisputes() throws IOException {
        assertThat(reportsWithReference("99.0.1"))
                .allSatisfy(report -> assertThat(report)
                        .containsPattern("likely a version difference|likelyVersionDifference")
                        .contains("understudy check 'my f.yaml' --update --reference redis://127.0.0.1:"));
    }

    @Test
    void whatAKnownReleaseDisputesIsNoVersionDifference() throws IOException {
        assertThat(reportsWithReference("7.0.15"))
                .allSatisfy(report -> assertThat(report)
                        .contains("fixture disagrees with the reference")
                        .doesNotContain("likely", "--update"));
    }

    private static List<String> reportsWithReference(String version) throws IOException {
        FaultyServer.Fault changed = (command, server) -> {
            if (Arguments.is(command, 0, "info") && command.length == 1) {
                return Reply.bulk("redis_version:" + version + "\r\n");
            }
            return Arguments.is(command, 0, "echo") && Arguments.is(command, 1, "a")
                    ? Reply.bulk("b")
                    : server.call(command);
        };
        Runner.Options options = new Runner.Options(Set.of(Protocol.RESP2), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        try (Target behind = TargetSpec.parse("engine").start();
                Target front = new FaultyServer(behind, changed);
                Servers servers = Servers.start(
                        List.of(TargetSpec.parse("engine")),
                        TargetSpec.parse(front.endpoint().toString()),
                        false,
                        note -> {});
                Runner runner = new Runner(servers.targets(), servers.reference(), options, note -> {})) {
            CaseResult result = runner.run(
                    new Suite.Source("my f.yaml", Path.of("my f.yaml"), FIXTURE, FIXTURE.cases()),
                    FIXTURE.cases().get(0));
            Report report = new Report(
                    List.of("target"),
                    "reference",
                    List.of(Protocol.RESP2),
                    List.of(result),
                    Duration.ZERO,
                    Reports.withMarkup().conditions(),
                    Map.of());
            return List.of(
                    TextReport.describe(result, result.targetResults().get(0).failures()),
                    JsonReport.of(report),
                    JUnitReport.of(report),
                    HtmlReport.of(report));
        }
    }
}
