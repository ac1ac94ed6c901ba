package dev.understudy.spec.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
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
import java.util.Set;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;

class MigrationTest {
    private static final Fixture FIXTURE = FixtureReader.read("f.yaml", """
            cases:
              - name: differs
                steps:
                  - {run: PING, status: PONG}
                  - {run: BITCOUNT k 0, reply: 0, except: {redis >= 7.4: {error: ERR syntax error}}}
                  - run: EVALSHA x 0
                    error: NOSCRIPT No matching script. Please use EVAL.
                    except: {valkey: {error: NOSCRIPT No matching script.}}
              - name: is recorded wrongly
                steps: [{run: ECHO a, reply: a, except: {valkey: {reply: b}}}]
              - name: <b>is</b> for Redis
                requires: redis >= 7.4
                steps: [{run: HTTL h FIELDS 1 f, reply: [-2]}]
            """.getBytes(UTF_8));

    @Test
    void listsWhatTheGatesPassOverAndNothingOfACaseThatFailed() throws IOException {
        Report report = run("valkey-8.0", "redis-7.4");

        assertThat(MigrationText.lines(report.migrations().get(0), true))
                .containsSubsequence(
                        "  Other replies: 1",
                        "    BITCOUNT k 0  (f.yaml:5)",
                        "      was  (error) ERR syntax error",
                        "      is   (integer) 0",
                        "  Cases that only the reference runs: 1",
                        "    <b>is</b> for Redis  (f.yaml:11)",
                        "  Other wording of errors: 1",
                        "  New commands: 4")
                .anyMatch(line -> line.startsWith("    HEXPIRE, HEXPIREAT"))
                .noneMatch(line -> line.contains("ECHO") || line.contains("PING"));
        assertThat(JsonReport.of(report)).contains("\"kind\" : \"removed\"", "\"subject\" : \"SCRIPT SHOW\"");
        assertThat(MarkdownReport.of(report))
                .containsSubsequence(
                        "### What changes from Redis 7",
                        "HEXPIRE, HEXPIREAT",
                        "#### Other replies\\: 1",
                        "| BITCOUNT k 0 | f\\.yaml\\:5 | \\(error\\) ERR syntax error | \\(integer\\) 0 |",
                        "| \\<b\\>is\\</b\\> for Redis | f\\.yaml\\:11 |");
        assertThat(Jsoup.parse(HtmlReport.of(report)).select("details.changes").eachText())
                .contains(
                        "Other replies: 1 BITCOUNT k 0 f.yaml:5 Was (error) ERR syntax error Is (integer) 0",
                        "Cases that only the reference runs: 1 <b>is</b> for Redis f.yaml:11");
    }

    @Test
    void oneReleaseIsNoMove() throws IOException {
        assertThat(run("redis-7.4", "redis-7.4").migrations()).isEmpty();
    }

    private static Report run(String to, String from) throws IOException {
        FaultyServer.Fault asReal = (command, server) -> Arguments.is(command, 0, "info")
                ? Reply.bulk(Fields.text(server.call(command)).replaceFirst("understudy_version:.*\r\n", ""))
                : server.call(command);
        Runner.Options options = new Runner.Options(Set.of(Protocol.RESP2), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        Suite.Source file = new Suite.Source("f.yaml", Path.of("f.yaml"), FIXTURE, FIXTURE.cases());
        try (Target later = TargetSpec.parse("engine:" + to).start();
                Target earlier = TargetSpec.parse("engine:" + from).start();
                Target target = new FaultyServer(later, asReal);
                Target reference = new FaultyServer(earlier, asReal);
                Servers servers = Servers.start(
                        List.of(TargetSpec.parse(target.endpoint().toString())),
                        TargetSpec.parse(reference.endpoint().toString()),
                        false,
                        note -> {});
                Runner runner = new Runner(servers.targets(), servers.reference(), options, note -> {})) {
            List<CaseResult> results =
                    FIXTURE.cases().stream().map(each -> runner.run(file, each)).toList();
            return new Report(
                    List.of(to),
                    from,
                    List.of(Protocol.RESP2),
                    results,
                    Duration.ZERO,
                    Reports.withMarkup().conditions(),
                    runner.migrations(List.of(file), results));
        }
    }
}
