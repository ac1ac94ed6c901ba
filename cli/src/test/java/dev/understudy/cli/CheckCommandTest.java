package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Engine;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
    private static final String ONE_WRONG = """
            cases:
              - {name: pings, steps: [{run: ping, status: PONG}]}
              - {name: echoes, steps: [{run: ECHO a, reply: b}]}
            """;

    @TempDir
    Path folder;

    private final StringWriter output = new StringWriter();

    @Test
    void updateFillsInAFixtureThatThenPasses() throws IOException {
        Path file = write("f.yml", "cases:\n- name: c\n  steps:\n  - run: INCR n # once\n");
        assertThat(offline(file)).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString()).contains("f.yml:4: the step has no expectation");

        assertThat(check(folder, "--update", "--reference", "bundled")).isEqualTo(ExitStatus.AGREED);
        assertThat(file).hasContent("cases:\n- name: c\n  steps:\n  - run: INCR n # once\n    reply: 1\n");
        assertThat(output.toString())
                .contains("Redis 7.0.15 (bundled)", "1 filled in", "1 case in RESP2 and RESP3: 1 passed, 0 failed");
    }

    @Test
    void aDoubtfulFixtureRunsAsWrittenWithAWarning() throws IOException {
        Path file = write("f.yaml", "cases:\n- name: c\n  steps:\n  - run: SADD s a #b\n    reply: 1\n");

        assertThat(offline(file)).isEqualTo(ExitStatus.AGREED);
        assertThat(output.toString()).contains("f.yaml:4: warning: YAML takes '#b' for a comment", "1 passed");
    }

    @Test
    void updateFromANewerServerWritesGatesAndLeavesTheBaseAlone() throws IOException {
        String recorded = """
                cases:
                - name: old
                  steps:
                  - run: EVAL "return redis.REDIS_VERSION" 0
                    reply: 7.0.15 # stays
                """;
        Path file = write("f.yaml", recorded + "- name: new\n  steps:\n  - run: INCR n\n");

        assertThat(check(file, "--update", "--reference", "engine:redis-7.4")).isEqualTo(ExitStatus.AGREED);
        assertThat(output.toString())
                .contains("1 filled in, 0 corrected, 1 gated for Redis 7.4.1", "'new' now requires redis >= 7.4");
        assertThat(file).hasContent(recorded + """
                    except:
                      redis >= 7.4: {reply: '7.4.1'}
                - name: new
                  requires: redis >= 7.4
                  steps:
                  - run: INCR n
                    reply: 1
                """);
        assertThat(offline(file)).isEqualTo(ExitStatus.AGREED);
        assertThat(output.toString()).contains("dialect redis-7.0", "1 passed, 0 failed, 1 skipped");
    }

    @Test
    void updateWillNotPassANewerServersReplyOffAsThatOfTheOldestRequired() throws IOException {
        String draft = "cases:\n- name: c\n  requires: redis >= 7.2\n  steps:\n  - run: INCR n\n";
        Path file = write("f.yaml", draft);

        assertThat(check(file, "--update", "--reference", "engine:redis-7.4")).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString()).contains("f.yaml:5", "must come from Redis 7.2");
        assertThat(file).hasContent(draft);
    }

    @Test
    void theEngineTakesTheDialectOfTheReferenceUnlessOneIsNamed() throws IOException {
        Path file = write("f.yaml", "requires: valkey\ncases: [{name: pings, steps: [{run: ping, status: PONG}]}]");

        assertThat(check(file, "--reference", "engine:valkey-8.0")).isEqualTo(ExitStatus.AGREED);
        assertThat(output.toString()).containsPattern("target .*dialect valkey-8.0");
        assertThat(check(file, "--reference", "engine:valkey-8.0", "--target", "engine:redis-7.2"))
                .isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString()).containsPattern("target .*dialect redis-7.2");
        assertThat(offline(file, "--target", "engine:redis-9")).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString()).contains("redis-7.0, redis-7.2, redis-7.4, valkey-8.0");
    }

    @Test
    void aDifferenceFailsTheRunAndIsInEveryReport() throws IOException {
        List<Path> reports = Stream.of("r.xml", "r.json", "r.html")
                .map(folder.resolve("new")::resolve)
                .toList();
        assertThat(offline(
                        write("f.yaml", ONE_WRONG),
                        "--junit",
                        reports.get(0),
                        "--json",
                        reports.get(1),
                        "--html",
                        reports.get(2)))
                .isEqualTo(ExitStatus.DIFFERED);
        assertThat(output.toString()).contains("FAIL echoes", "f.yaml:3: ECHO a", "1 passed, 1 failed");
        assertThat(reports).allSatisfy(report -> assertThat(report).content().contains("ECHO a", "target differs"));
    }

    @Test
    void filtersChooseCasesAndChoosingNoneIsAnError() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);
        assertThat(offline(file, "--command", "get,PING")).isEqualTo(ExitStatus.AGREED);
        assertThat(offline(file, "--name", "ECHO")).isEqualTo(ExitStatus.DIFFERED);
        assertThat(offline(file, "--name", "nothing")).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(offline(Files.createDirectory(folder.resolve("empty")))).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(offline(write("g.yaml", "requires: valkey\n" + ONE_WRONG))).isEqualTo(ExitStatus.COULD_NOT_RUN);
    }

    @Test
    void knownFailuresPassUntilSomethingElseFails() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);
        Path known = write("known.txt", "# mine\nf.yaml: pings\nother.yaml: not run\n");
        assertThat(offline(file, "--known-failures", known)).isEqualTo(ExitStatus.DIFFERED);
        assertThat(output.toString()).containsSubsequence("Known failures that now pass", "f.yaml: pings");

        offline(file, "--known-failures", known, "--update-known-failures", "--resp", "3");
        assertThat(known)
                .content()
                .startsWith("# mine\nf.yaml: pings [RESP2]\nother.yaml: not run\n")
                .endsWith("f.yaml: echoes [RESP3]\n");
        assertThat(offline(file, "--known-failures", known, "--resp", "3")).isEqualTo(ExitStatus.AGREED);
        assertThat(offline(file, "--known-failures", known)).isEqualTo(ExitStatus.DIFFERED);
    }

    @Test
    void refusesAServerThatHoldsData() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);
        try (Engine server = Engine.start();
                RespConnection client =
                        Endpoint.loopback(server.port()).connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            String uri = "redis://127.0.0.1:" + server.port();
            client.call("SET", "precious", "1");
            assertThat(offline(file, "--target", uri)).isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(check(file, "--reference", uri)).isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(client.call("DBSIZE")).isEqualTo(Reply.integer(1));

            assertThat(offline(file, "--target", uri, "--allow-flush")).isEqualTo(ExitStatus.DIFFERED);
            assertThat(client.call("DBSIZE")).isEqualTo(Reply.integer(0));
        }
    }

    @Test
    void listsEveryBadFixtureWithoutAStackTrace() throws IOException {
        write("a.yaml", "cases: [");
        write("b.yaml", "casse: []");
        assertThat(offline(folder)).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString())
                .contains("a.yaml:1: not valid YAML", "b.yaml:1: unknown key")
                .hasLineCount(2);
    }

    @Test
    void neverWritesAReportOverAFixture() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);
        assertThat(offline("--html", file, file)).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(file).hasContent(ONE_WRONG);
    }

    @Test
    void excludedCasesAreSkippedAndAnExclusionThatMeansNothingIsRefused() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);

        for (String exclusion : List.of("echo", "f.yaml:3", "f.yaml: ECHOES")) {
            assertThat(offline(file, "--exclude", exclusion)).isEqualTo(ExitStatus.AGREED);
            assertThat(output.toString()).contains("1  excluded", "1 passed, 0 failed, 1 skipped");
        }
        assertThat(offline(file, "--exclude", "f.yaml:2")).isEqualTo(ExitStatus.DIFFERED);
        assertThat(offline(file, "--exclude", "f.yaml:9")).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(output.toString()).contains("'f.yaml:9' matches no case");
    }

    @Test
    void aDatabaseInTheUriRaisesNoAlarm() throws IOException {
        Path file = write("f.yaml", "cases: [{name: c, steps: [{run: INCR k, reply: 1}, {run: MOVE k 5, reply: 1}]}]");
        try (BundledRedis redis = BundledRedis.start()) {
            assertThat(check(file, "--target", redis.endpoint() + "/5", "--reference", "bundled"))
                    .isEqualTo(ExitStatus.AGREED);
        }
    }

    @Test
    void aKnownFailureThatNamesNoCaseIsPointedOut() throws IOException {
        Path file = write("f.yaml", ONE_WRONG);
        Path known = write("known.txt", "f.yaml: echoes\nf.yaml: ecoes\ng.yaml: echoes\n");

        assertThat(offline(file, "--known-failures", known, "--name", "pings")).isEqualTo(ExitStatus.AGREED);

        assertThat(output.toString().lines().filter(line -> line.startsWith("warning")))
                .containsExactly(
                        "warning: " + known + ":2: no case is named 'ecoes' in f.yaml",
                        "warning: " + known + ":3: no case is named 'echoes' in g.yaml");
    }

    @Test
    void aServerThatFailsEverythingFitsOnTwoHundredLines() throws IOException {
        Path file = write(
                "f.yaml",
                IntStream.range(0, 300)
                        .mapToObj(n -> "- {name: c" + n + ", steps: [{run: NOSUCH" + n + ", reply: 1}]}\n")
                        .collect(Collectors.joining("", "cases:\n", "")));

        assertThat(offline(file)).isEqualTo(ExitStatus.DIFFERED);
        assertThat(output.toString().lines()).hasSizeLessThan(200);
        assertThat(output.toString()).contains("Missing commands and options: 300 causes in 300 cases", "and 292 more");

        offline(file, "--verbose");
        assertThat(output.toString().lines().filter(line -> line.startsWith("FAIL")))
                .hasSize(300);
    }

    @Test
    void casesThatCouldNotRunNeverEnterTheListAndNeverLeaveStatusZero() throws IOException {
        Path file = write("f.yaml", """
        cases:
        - {name: kills, steps: [{run: SHUTDOWN NOSAVE, status: OK}]}
        - {name: pings, steps: [{run: PING, status: PONG}]}
        """);
        Path known = folder.resolve("known.txt");
        for (String flag : List.of("--update-known-failures", "--verbose")) {
            try (BundledRedis redis = BundledRedis.start()) {
                assertThat(offline(
                                file,
                                "--target",
                                redis.endpoint(),
                                "--timeout",
                                "0.5",
                                "--known-failures",
                                known,
                                flag))
                        .isEqualTo(ExitStatus.COULD_NOT_RUN);
            }
            assertThat(output.toString()).contains("1 not run");
            assertThat(known).content().contains("kills").doesNotContain("pings");
        }
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private int offline(Object... arguments) {
        return check(Stream.concat(Stream.of("--reference", "none"), Stream.of(arguments))
                .toArray());
    }

    private int check(Object... arguments) {
        output.getBuffer().setLength(0);
        return Understudy.commandLine()
                .setOut(new PrintWriter(output))
                .setErr(new PrintWriter(output))
                .execute(Stream.concat(Stream.of("check"), Stream.of(arguments))
                        .map(Object::toString)
                        .toArray(String[]::new));
    }
}
