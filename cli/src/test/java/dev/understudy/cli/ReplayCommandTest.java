package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

class ReplayCommandTest {
    @TempDir
    Path folder;

    @Test
    void aFaultIsStatus1AndIsLoggedAndTheTargetIsLeftEmpty() throws IOException {
        Path traffic = traffic("\"SET\" \"k\" \"v\"", "\"STRLEN\" \"k\"");
        Path log = folder.resolve("log.jsonl");
        Path report = folder.resolve("report.json");
        try (Target faulty = BundledRedis.start("--rename-command", "STRLEN", "");
                RespConnection server = faulty.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(20))) {
            server.call("SET", "precious", "1");
            assertThat(Observed.run(2, "replay", traffic, "--reference=bundled", "--target", faulty.endpoint()))
                    .contains("holds data");
            assertThat(server.call("DBSIZE")).isEqualTo(Reply.integer(1));

            assertThat(Observed.run(
                            1,
                            "replay",
                            traffic,
                            "--reference=bundled",
                            "--target",
                            faulty.endpoint(),
                            "--allow-flush",
                            "--log",
                            log,
                            "--report",
                            report))
                    .contains("Verdict: differs", "1 command mismatched: STRLEN", "1 matched, 0 differed");
            assertThat(server.call("DBSIZE")).isEqualTo(Reply.integer(0));
        }
        assertThat(JsonMapper.shared().readTree(report).at("/replay/complete").asBoolean())
                .isTrue();
        assertThat(log).content().contains("\"command\":\"STRLEN k\"", "\"history\":[\"SET k v\"]");
    }

    @Test
    void aFileThatIsDamagedWithinIsStatus2ThoughAllThatWasReadAgrees() throws IOException {
        Path traffic = traffic("\"INCR\" \"k\"", "\"INCR", "\"INCR\" \"k\"");

        assertThat(Observed.run(2, "replay", traffic, "--reference=bundled"))
                .containsPattern("matched +1 ")
                .contains("not-enough-evidence", "offset 26, where line 2");
    }

    @ParameterizedTest
    @CsvSource({
        "replay no-such-file, no such file",
        "replay . , it is a folder",
        "replay - --pace 0, --pace must be a number above 0",
        "replay - --snapshot no-such-file, is not a file that can be read",
        "proxy --capture-max-mb 1, needs --capture",
        "proxy --capture unused --redact, has no effect on a capture"
    })
    void aWrongArgumentIsRefusedBeforeAnyServerStarts(String arguments, String cause) {
        assertThat(Observed.run(2, (Object[]) arguments.split(" ", -1))).contains(cause);
    }

    private Path traffic(String... commands) throws IOException {
        return Files.write(
                folder.resolve("traffic.txt"),
                Stream.of(commands).map("1.000000 [0 c] "::concat).toList());
    }
}
