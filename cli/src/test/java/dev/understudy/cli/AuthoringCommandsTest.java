package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuthoringCommandsTest {
    @TempDir
    Path folder;

    private final StringWriter output = new StringWriter();

    @Test
    void importMirrorsAFolderInFixturesThatPass() throws IOException {
        Path pages = Files.createDirectories(folder.resolve("pages/strings"));
        Files.writeString(pages.resolve("ECHO.TXT"), "redis> ECHO a\n\"b\"");
        Path out = folder.resolve("out");
        assertThat(run("import", folder.resolve("pages"), "--out", out, "--reference", "bundled"))
                .isEqualTo(ExitStatus.AGREED);
        assertThat(run("check", out.resolve("strings/ECHO.yaml"), "--reference", "none"))
                .isEqualTo(ExitStatus.AGREED);
    }

    @Test
    void bothRefuseAServerThatHoldsData() throws IOException {
        Path page = Files.writeString(folder.resolve("p.txt"), "redis> PING");
        try (Engine engine = Engine.start();
                RespConnection client =
                        Endpoint.loopback(engine.port()).connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            client.call("SET", "mine", "1");
            String uri = "redis://127.0.0.1:" + engine.port();
            assertThat(run("import", page, "--out", folder, "--reference", uri)).isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(run("record", folder.resolve("p.yaml"), "--reference", uri))
                    .isEqualTo(ExitStatus.COULD_NOT_RUN);
            assertThat(output.toString()).containsSubsequence("holds data", "holds data");
            assertThat(client.call("GET", "mine")).isEqualTo(Reply.bulk("1"));
        }
        assertThat(folder.resolve("p.yaml")).doesNotExist();
    }

    private int run(Object... arguments) {
        PrintWriter writer = new PrintWriter(output);
        return Understudy.commandLine()
                .setOut(writer)
                .setErr(writer)
                .execute(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    }
}
