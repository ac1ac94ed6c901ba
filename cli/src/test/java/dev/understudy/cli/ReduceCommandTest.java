package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.reduce.MismatchFixture;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReduceCommandTest {
    /** Real Redis with faults: LPUSH answers rightly but pushes on the wrong end, and two commands are gone. */
    private static final Target FAULTY = BundledRedis.start(
            "--rename-command",
            "LPUSH",
            "gone1",
            "--rename-command",
            "RPUSHX",
            "LPUSH",
            "--rename-command",
            "STRLEN",
            "gone2",
            "--rename-command",
            "BLPOP",
            "gone3");

    private final Path folder;
    private final Path out;
    private final StringWriter output = new StringWriter();

    ReduceCommandTest(@TempDir Path folder) {
        this.folder = folder;
        this.out = folder.resolve("out");
    }

    @AfterAll
    static void stop() {
        FAULTY.close();
    }

    @Test
    void logsBecomeMinimalFixturesThatOnlyTheFaultyServerFails() throws IOException {
        Path first = log(
                "a.jsonl", record("LINDEX l 0", "value", "RPUSH l a; LLEN l; LPUSH l b; RPUSH l c; EXPIRE l 9000", ""));
        Path second = log(
                "b.jsonl",
                record("STRLEN k", "unsupported", "SET k v", ""),
                record("STRLEN other", "unsupported", "", ""));

        assertThat(reduce(first.toString(), second.toString())).isEqualTo(ExitStatus.DIFFERED);

        assertThat(output.toString()).contains("3 reproduced, 0 did not, 0 damaged. Fixtures written: 2");
        assertThat(steps("lpush-data.yaml")).containsExactly("RPUSH l a", "LPUSH l b", "LRANGE l 0 -1");
        assertThat(steps("strlen-unsupported.yaml")).containsExactly("STRLEN k");
        assertThat(check("bundled")).as(output.toString()).isEqualTo(ExitStatus.AGREED);
        assertThat(check(FAULTY.endpoint().toString())).isEqualTo(ExitStatus.DIFFERED);
    }

    @Test
    void aFaultThatAlreadyShowsInTheHistoryIsReproduced() throws IOException {
        reduce(log("a.jsonl", record("LINDEX l 0", "value", "RPUSH l a; LPUSH l b; LINDEX l 0", ""))
                .toString());

        assertThat(output.toString()).contains("1 reproduced, 0 did not");
    }

    @Test
    void aKeyThatDifferedIsReproducedByWhateverItsReadShows() throws IOException {
        String stored = record("LRANGE l 0 -1", "missing-key", "RPUSH l a; LPUSH l b", "")
                .replaceFirst("\"name\":\"\\w+\"", "\"name\":\"(STORED DATA)\"");

        assertThat(reduce(log("a.jsonl", stored).toString())).isEqualTo(ExitStatus.DIFFERED);
        assertThat(output.toString()).contains("1 reproduced, 0 did not");
    }

    @Test
    void transactionsAndBlockingCommandsAreReplayed() throws IOException {
        Path log = log(
                "a.jsonl",
                record("LINDEX l 0; EXEC", "value", "LPUSH l b", "DEL l; RPUSH l a"),
                record("BLPOP q 0", "unsupported", "", ""));

        String refusedInMulti =
                record("STRLEN k", "unsupported", "", "").replace("{\"bulk\":\"b\"}", "{\"status\":\"QUEUED\"}");

        reduce(log.toString(), log("b.jsonl", refusedInMulti).toString());

        assertThat(output.toString()).contains("3 reproduced, 0 did not");
    }

    @Test
    void recordsThatDoNotReproduceAreListedAndNothingDangerousRuns() throws IOException {
        String agreed = record("GET k", "value", "SHUTDOWN NOSAVE; SUBSCRIBE c; SET k v", "");
        Path log = log(
                "a.jsonl",
                agreed,
                agreed,
                record("SHUTDOWN NOSAVE", "value", "", ""),
                agreed.substring(0, 50),
                agreed,
                record("STRLEN k", "a-kind-from-the-future", "", ""));

        assertThat(reduce(log.toString())).isEqualTo(ExitStatus.AGREED);

        assertThat(output.toString())
                .containsIgnoringWhitespaces("GET value: the two servers agree " + log + ":1-2,5")
                .containsIgnoringWhitespaces("not replayed, since SHUTDOWN administers the server " + log + ":3")
                .containsIgnoringWhitespaces("cut short, or is not JSON " + log + ":4")
                .containsIgnoringWhitespaces("shows instead (strlen unsupported) " + log + ":6")
                .contains("0 reproduced, 5 did not, 1 damaged");
        assertThat(out).doesNotExist();
    }

    @Test
    void aDifferenceThatTheRulesOverlookIsNotCalledAgreement() throws IOException {
        String members = IntStream.range(0, 500).mapToObj(i -> " m" + i).collect(Collectors.joining());
        String places = "GEOADD g 13 38 a; GEOSEARCHSTORE d g FROMLONLAT 15 37 BYRADIUS 900 km STOREDIST";
        Path log = log(
                "a.jsonl",
                record("SRANDMEMBER s 100", "value", "SADD s" + members, ""),
                record("STRLEN k", "unsupported", places, ""));

        assertThat(reduce(log.toString())).isEqualTo(ExitStatus.AGREED);

        assertThat(output.toString())
                .contains("the replies differ, as those of two correct servers may")
                .contains("the replies differ, but GEOSEARCHSTORE may leave different data on two correct servers")
                .doesNotContain("agree");
    }

    @Test
    void anEmptyLogIsAgreementButAnUnreadableOneIsNot() throws IOException {
        assertThat(reduce(log("empty.jsonl").toString())).isEqualTo(ExitStatus.AGREED);
        assertThat(reduce(log("torn.jsonl", "{\"version\":1,").toString())).isEqualTo(ExitStatus.COULD_NOT_RUN);
    }

    @Test
    void aServerThatHoldsDataIsRefused() throws IOException {
        try (RespConnection connection = FAULTY.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            connection.call("SET", "precious", "1");

            assertThat(reduce(log("a.jsonl", record("GET k", "value", "", "")).toString()))
                    .isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(connection.call("GETDEL", "precious")).isEqualTo(Reply.bulk("1"));
        }
    }

    @Test
    void aDownloadUsesTheReplayThatGivesThePrimarysReply() throws IOException {
        Finding finding = finding("LINDEX l 0", "value", "RPUSH l z", "DEL l; RPUSH l b z");
        Files.createDirectories(out);
        Files.writeString(out.resolve("download.yaml"), MismatchFixture.record(finding, TargetSpec.parse("bundled")));

        assertThat(steps("download.yaml"))
                .startsWith("SELECT 2", "DEL l", "RPUSH l b z")
                .endsWith("LINDEX l 0");
        assertThat(out.resolve("download.yaml")).content().contains("reply: b");
        assertThat(check("bundled")).as(output.toString()).isEqualTo(ExitStatus.AGREED);
        assertThatThrownBy(() ->
                        MismatchFixture.record(finding("DEBUG SLEEP 9", "value", "", ""), TargetSpec.parse("bundled")))
                .hasMessageContaining("DEBUG administers the server");
    }

    /** A mismatch in database 2 to which the primary said "b". Commands are separated by semicolons. */
    private static Finding finding(String commands, String kind, String history, String state) {
        List<byte[][]> ending = split(commands);
        byte[][] last = ending.get(ending.size() - 1);
        Mismatch mismatch = new Mismatch(
                Ascii.text(last[0]),
                last,
                ending.subList(0, ending.size() - 1),
                2,
                Protocol.RESP3,
                List.of(),
                kind,
                "",
                Reply.bulk("b"),
                Reply.bulk("a"),
                split(history),
                split(state));
        return new Finding(1, Instant.EPOCH, mismatch, false, false);
    }

    private static String record(String commands, String kind, String history, String state) {
        return FindingJson.write(finding(commands, kind, history, state)).toString();
    }

    private static List<byte[][]> split(String commands) {
        return Stream.of(commands.split(";"))
                .filter(line -> !line.isEmpty())
                .map(CliQuoting::split)
                .toList();
    }

    private Path log(String name, String... lines) throws IOException {
        return Files.write(folder.resolve(name), List.of(lines));
    }

    private List<String> steps(String fixture) throws IOException {
        return Files.readAllLines(out.resolve(fixture)).stream()
                .filter(line -> line.contains("- run: "))
                .map(line -> line.split("- run: ", 2)[1])
                .toList();
    }

    private int reduce(String... logs) {
        return run(Stream.concat(
                        Stream.of(
                                "reduce",
                                "--out",
                                out.toString(),
                                "--reference",
                                "bundled",
                                "--target",
                                FAULTY.endpoint().toString()),
                        Stream.of(logs))
                .toArray(String[]::new));
    }

    private int check(String target) {
        return run("check", out.toString(), "--reference", "none", "--target", target);
    }

    private int run(String... arguments) {
        PrintWriter writer = new PrintWriter(output, true);
        return Understudy.commandLine().setOut(writer).setErr(writer).execute(arguments);
    }
}
