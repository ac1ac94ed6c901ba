package dev.understudy.proxy.internal.findings;

import static dev.understudy.proxy.internal.findings.Mismatches.report;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.LogReader;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class MismatchLogTest {
    private final Path log;
    private final List<String> damage = new ArrayList<>();

    MismatchLogTest(@TempDir Path folder) {
        log = folder.resolve("mismatches.jsonl");
    }

    @Test
    void everyByteAndEveryWireTypeSurvives() throws IOException {
        byte[] bytes = new byte[256];
        IntStream.range(0, 256).forEach(i -> bytes[i] = (byte) i);
        String text = Ascii.text(bytes);
        Reply reply = Reply.array(
                Reply.bulk(bytes),
                Reply.bulk(""),
                new Reply.Status(text),
                new Reply.Err(text),
                new Reply.Err(text, true),
                Reply.integer(Long.MIN_VALUE),
                Reply.Nil.BULK,
                Reply.Nil.ARRAY,
                Reply.Nil.RESP3,
                new Reply.Real("1.10"),
                new Reply.Bool(true),
                new Reply.BigInt("007"),
                new Reply.Verbatim("txt", text),
                new Reply.Set(List.of()),
                new Reply.Push(List.of(Reply.OK)),
                new Reply.Attributed(new Reply.Map(List.of(Reply.OK, Reply.OK)), Reply.map()));
        Mismatch written = Mismatches.of("GET " + CliQuoting.quote(bytes), reply, Reply.OK);
        write(log, 1 << 20, written);

        Mismatch read = read(log).get(0).mismatch();
        assertThat(read.primary()).isEqualTo(reply);
        assertThat(read.command()).isDeepEqualTo(written.command());
        assertThat(read.keys()).containsExactly(bytes);
        assertThat(Files.readString(log, US_ASCII)).matches("[ -~]+\n");
    }

    @Test
    void versionOneIsStillRead() throws IOException {
        Files.writeString(log, versionOne());

        List<Finding> findings = read(log);
        assertThat(findings).extracting(Finding::id).containsExactly(1L, 2L);
        assertThat(findings.get(0).mismatch().primary()).isEqualTo(Reply.bulk(new byte[] {(byte) 0xff, '"'}));
        assertThat(findings.get(0).mismatch().history()).map(CliQuoting::join).containsExactly("SET k \"\\xff\\\"\"");
        Mismatch exec = findings.get(1).mismatch();
        assertThat(exec.queued()).map(CliQuoting::join).containsExactly("INCR n", "GET gone");
        assertThat(exec.state()).map(CliQuoting::join).containsExactly("DEL n", "SET n 2");
        assertThat(exec.shadow()).isEqualTo(Reply.array(Reply.integer(2), Reply.Nil.BULK));
        assertThat(exec.protocol()).isEqualTo(Protocol.RESP3);
        assertThat(exec.database()).isEqualTo(2);
        assertThat(damage).isEmpty();
    }

    @Test
    void aLogIsReadAsWindowsOrGzipLeftIt() throws IOException {
        Files.writeString(log, "\ufeff" + versionOne().replace("\n", "\r\n\r\n"), UTF_16LE);
        assertThat(read(log)).hasSize(2);
        Files.writeString(log, "\ufeff" + versionOne());
        assertThat(read(log)).hasSize(2);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(log))) {
            out.write(Ascii.bytes(versionOne()));
        }
        assertThat(read(log)).hasSize(2);
        assertThat(damage).isEmpty();
    }

    @Test
    void aLineTornByAKillCostsOnlyItselfEvenAfterARestart() throws IOException {
        for (int length : new int[] {4, 100}) {
            Files.writeString(log, versionOne().substring(0, length));
            write(log, 1 << 20, Mismatches.of("GET after"));

            assertThat(read(log))
                    .map(finding -> CliQuoting.join(finding.mismatch().command()))
                    .containsExactly("GET after");
        }
        assertThat(damage).hasSize(2).containsOnly("1: the line is cut short, or is not JSON");
    }

    @Test
    void aRecordThatLacksAFieldIsNamedAndSkipped() throws IOException {
        Files.writeString(log, versionOne().replace("\"command\":\"GET k\",", ""));

        assertThat(read(log)).hasSize(1);
        assertThat(damage).containsExactly("1: it has no \"command\"");
    }

    @Test
    void aNewerVersionIsRefused() throws IOException {
        Files.writeString(log, "{\"version\":2}\n");

        assertThatThrownBy(() -> read(log))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining(":1: the log has version 2");
    }

    @Test
    void anotherKindOfFileIsNeitherReadNorWrittenTo() throws IOException {
        Files.writeString(log, "my notes\n");

        assertThatThrownBy(() -> read(log)).hasMessageContaining("not a mismatch log");
        assertThatThrownBy(() -> write(log, 1)).hasMessageContaining("something other than a mismatch log");
        assertThat(log).hasContent("my notes");
    }

    @Test
    void twoProxiesCannotShareALog() {
        try (var unused = open(log, 1000)) {
            assertThatThrownBy(() -> open(log, 1000)).hasMessageContaining("another proxy is writing to it");
        }
    }

    @Test
    void rotationKeepsTheNewestFilesWithinTheirSize() {
        write(
                log,
                1000,
                IntStream.range(0, 50).mapToObj(i -> Mismatches.of("GET k")).toArray(Mismatch[]::new));

        List<Finding> kept = new ArrayList<>();
        for (String suffix : List.of(".2", ".1", "")) {
            Path file = Path.of(log + suffix);
            assertThat(file.toFile().length()).isBetween(1L, 1000L);
            kept.addAll(read(file));
        }
        assertThat(Path.of(log + ".3")).doesNotExist();
        assertThat(kept)
                .map(finding -> (int) finding.id())
                .isEqualTo(IntStream.rangeClosed(51 - kept.size(), 50).boxed().toList());
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskLosesLinesAndCountsThem() {
        Summary summary = write(Path.of("/dev/full"), 1000, Mismatches.of("GET a"), Mismatches.of("GET b"));

        assertThat(summary.linesLost()).isEqualTo(2);
        assertThat(summary.linesLogged()).isZero();
        assertThat(summary.counts().mismatched()).isEqualTo(2);
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void aStuckDiskHoldsUpNoCaller() throws Exception {
        assertThat(new ProcessBuilder("mkfifo", log.toString()).start().waitFor())
                .isZero();
        Reply large = Reply.bulk(new byte[Truncation.MAX_REPLY_BYTES / 2]);
        Findings findings;
        try (var unusedReader = new RandomAccessFile(log.toFile(), "rw")) {
            findings = open(log, 1000);
            IntStream.range(0, 1000).forEach(i -> report(findings, Mismatches.of("GET k", large, large)));

            long fit = LogWriter.MAX_QUEUED_BYTES / Truncation.MAX_REPLY_BYTES;
            assertThat(findings.summary().linesLost()).isBetween(1000 - fit - 10, 1000 - fit / 2);
        }
        findings.close();
        assertThat(findings.summary().linesLost() + findings.summary().linesLogged())
                .isEqualTo(1000);
    }

    private static Findings open(Path file, long maxBytes) {
        return Findings.open(
                new FindingsConfig(new FindingsConfig.Log(file, maxBytes, 2), false, IgnoreRules.NONE, null),
                "one",
                "other");
    }

    private static Summary write(Path file, long maxBytes, Mismatch... mismatches) {
        Findings findings = open(file, maxBytes);
        List.of(mismatches).forEach(mismatch -> report(findings, mismatch));
        findings.close();
        return findings.summary();
    }

    private List<Finding> read(Path file) {
        List<Finding> findings = new ArrayList<>();
        LogReader.read(file, new LogReader.Listener() {
            @Override
            public void found(long line, Finding finding) {
                findings.add(finding);
            }

            @Override
            public void damaged(long line, String why) {
                damage.add(line + ": " + why);
            }
        });
        return findings;
    }

    /** Users keep their logs, so this file must never change. */
    private static String versionOne() throws IOException {
        try (InputStream in = requireNonNull(MismatchLogTest.class.getResourceAsStream("version-1.jsonl"))) {
            return Ascii.text(in.readAllBytes());
        }
    }
}
