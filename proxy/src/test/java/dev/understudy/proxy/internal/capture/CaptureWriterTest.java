package dev.understudy.proxy.internal.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.server.ProxyConfig;
import dev.understudy.proxy.internal.server.RecordingProxy;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CaptureWriterTest {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final ShadowSide.Settings UNUSED =
            new ShadowSide.Settings(KeySample.ALL, 0, 0, PATIENCE, false, false, BackgroundPass.Work.NONE, PATIENCE);

    @TempDir
    Path folder;

    @Test
    void itHoldsWhatRanAndNoPasswordWithEitherRelay() throws IOException {
        Path file = folder.resolve("traffic");
        try (Target primary = BundledRedis.start("--requirepass", "secret")) {
            for (Duration orderWait : Arrays.asList(null, PATIENCE)) {
                ProxyConfig config = new ProxyConfig(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), null, 1 << 20, orderWait, UNUSED);
                try (CaptureWriter capture = new CaptureWriter(file, 1 << 20, notice -> {});
                        RecordingProxy proxy = RecordingProxy.start(
                                config, new ScriptRegistry(), capture::offer, primary, notice -> {});
                        RespConnection client = Endpoint.loopback(proxy.port()).connect(Protocol.RESP2, PATIENCE)) {
                    for (String line : List.of(
                            "FLUSHALL",
                            "AUTH secret",
                            "AUHT secret",
                            "'AUTH secret'",
                            "HELLO 9 AUTH default secret",
                            "HELLO 3 AUTH default secret",
                            "ACL SETUSER u >secret",
                            "MULTI",
                            "CONFIG SET masterauth secret",
                            "INCR a",
                            "EXEC",
                            "WATCH a",
                            "INCR a",
                            "MULTI",
                            "DEL a",
                            "EXEC")) {
                        client.call(CliQuoting.split(line));
                    }
                }

                assertThat(new Heard(file).words())
                        .containsExactly("HELLO 3", "MULTI", "INCR a", "EXEC", "WATCH a", "INCR a");
                assertThat(Ascii.text(Files.readAllBytes(file))).doesNotContain("secret");
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                        .isEqualTo("rw-------");
            }
        }
        assertThat(folder.resolve("traffic.1")).as("the first run's").isNotEmptyFile();
    }

    @Test
    void itKeepsTheLatestCommandsInFilesThatEachHaveTheirScripts() throws IOException {
        ScriptRegistry scripts = new ScriptRegistry();
        String digest = scripts.learnScript(Ascii.bytes("return 1")).name();
        CommandTypes types = types(scripts);
        try (CaptureWriter capture = new CaptureWriter(folder.resolve("traffic"), 1, notice -> {})) {
            for (int i = 0; i < 20; i++) {
                capture.offer(answered(types, "EVALSHA", digest, "0", "" + i, "x".repeat(70_000)));
            }
        }

        try (Stream<Path> files = Files.list(folder)) {
            Heard heard = new Heard(files.toArray(Path[]::new));
            assertThat(heard.commands)
                    .extracting(call -> Ascii.text(call.command()[3]))
                    .containsExactly("12", "13", "14", "15", "16", "17", "18", "19");
            assertThat(heard.lines).filteredOn("script return 1"::equals).hasSize(8);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskCostsCommandsWhichAreCounted() {
        List<String> notices = new CopyOnWriteArrayList<>();
        CaptureWriter capture = new CaptureWriter(Path.of("/dev/full"), 1 << 20, notices::add);
        capture.offer(answered(types(new ScriptRegistry()), "EVALSHA", "a", "0"));
        capture.close();

        assertThat(capture.summary()).endsWith("0 commands written, 1 lost");
        assertThat(notices).singleElement().asString().contains("Cannot write the capture");
    }

    @Test
    void aWriteThatWasMissedIsToldToTheReader() {
        Path file = folder.resolve("traffic");
        try (CaptureWriter capture = new CaptureWriter(file, 1 << 20, notice -> {})) {
            capture.offer(JournalEntry.Gap.EVERYTHING);
        }

        assertThat(new Heard(file).recording.notes()).singleElement().asString().endsWith("at least 1.");
    }

    @Test
    void aFileThatIsSomeoneElsesIsRefusedAndKept() throws IOException {
        Path other = Files.writeString(folder.resolve("notes.3"), "kept");
        Path busy = folder.resolve("busy");

        assertThatThrownBy(() -> new CaptureWriter(folder.resolve("notes"), 1, notice -> {}))
                .hasMessageContaining("notes.3 holds something other");
        assertThat(other).hasContent("kept");
        try (var unused = new CaptureWriter(busy, 1, notice -> {})) {
            assertThatThrownBy(() -> new CaptureWriter(busy, 1, notice -> {})).hasMessageContaining("another proxy");
        }
    }

    private static CommandTypes types(ScriptRegistry scripts) {
        Reply row = Reply.array(new Reply.Bulk(Ascii.bytes("evalsha")), Reply.integer(-3));
        return new CommandTypes(
                CommandCatalog.of(Reply.array(row)), Findings.open(FindingsConfig.DEFAULT, "", ""), scripts);
    }

    private static Exchange answered(CommandTypes types, String... words) {
        Exchange exchange = types.exchange(RespConnection.command(words));
        exchange.sent(System.nanoTime() + 1_000_000 * Arguments.integer(exchange.command(), 3, 0));
        exchange.answered(Ascii.bytes(":1\r\n"), true);
        return exchange;
    }
}
