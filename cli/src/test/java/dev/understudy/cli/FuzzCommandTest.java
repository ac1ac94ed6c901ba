package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FuzzCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    @Test
    void agreementIsStatus0AndWritesNothing() {
        assertThat(fuzz("--target bundled --family bitmap --count 500")).isEqualTo(ExitStatus.AGREED);
        assertThat(out.toString()).contains("Redis 7.0.15", "Seed:      1", "no difference");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aDifferenceIsStatus1AndItsFixtureReplacesNoFile() throws IOException {
        Files.writeString(folder.resolve("unsupported.yaml"), "mine");
        try (Target target = BundledRedis.start("--rename-command", "GETDEL", "")) {
            assertThat(fuzz("--target " + target.endpoint() + " --command getdel,get --count 500"))
                    .isEqualTo(ExitStatus.DIFFERED);
        }
        assertThat(out.toString()).contains("Not supported: GETDEL", "unsupported-2.yaml");
        assertThat(folder.resolve("unsupported.yaml")).hasContent("mine");
        assertThat(folder.resolve("unsupported-2.yaml")).content().containsIgnoringCase("run: GETDEL");
    }

    @Test
    void aServerThatHoldsDataIsRefusedAndKeepsIt() throws IOException {
        try (Target target = BundledRedis.start();
                RespConnection client = target.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            client.call("SET", "precious", "data");

            assertThat(fuzz("--target " + target.endpoint())).isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(err.toString()).contains("--allow-flush");
            assertThat(client.call("GET", "precious")).isEqualTo(Reply.bulk("data"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--count 0, --count",
        "--time soon, --time",
        "--resp 4, --resp",
        "--family sets, sorted-set",
        "--without pushes, invalidations"
    })
    void aBadOptionIsNamed(String options, String message) {
        assertThat(fuzz("--target bundled " + options)).isEqualTo(ExitStatus.COULD_NOT_RUN);
        assertThat(err.toString()).contains(message).doesNotContain("Exception");
    }

    private int fuzz(String options) {
        List<String> arguments =
                new ArrayList<>(List.of("fuzz", "--reference", "bundled", "--seed", "1", "--out", folder.toString()));
        arguments.addAll(List.of(options.split(" ", -1)));
        return Understudy.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(arguments.toArray(String[]::new));
    }
}
