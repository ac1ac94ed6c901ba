package dev.understudy.proxy.internal.playback;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.internal.rdb.RdbFile;
import dev.understudy.proxy.internal.capture.Recording;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.ExitSummary;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespConnection;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Traffic is written as lines of "client command", and played between two real Redis servers. */
class PlaybackTest {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    /** When the traffic was recorded, in seconds. It is long ago. */
    private static final long THEN = 1_000_000_000;

    private static final String LIBRARY = "#!lua name=lib\nredis.register_function('one', function() return 1 end)";

    @AutoClose
    private static final Target REFERENCE = BundledRedis.start();

    @AutoClose
    private static final Target TARGET = BundledRedis.start();

    @TempDir
    Path folder;

    @BeforeEach
    void empty() throws IOException {
        for (Target server : List.of(REFERENCE, TARGET)) {
            ask(server, "FLUSHALL", "FUNCTION FLUSH", "SCRIPT FLUSH", "CONFIG RESETSTAT");
        }
    }

    @Test
    void eachClientKeepsItsDatabaseTransactionAndWatch() throws IOException {
        Findings findings = play("""
                a/1 MULTI
                b SET plain 1
                c HELLO 3
                c HGETALL none
                d WATCH plain
                e WATCH other
                b INCR plain
                a/1 SET queued 1
                a/1 EXEC
                d MULTI
                e MULTI
                d SET aborted 1
                e SET ran 1
                d EXEC
                e EXEC
                f EXEC
                g MULTI
                g SET unfinished 1
                """);

        assertThat(ask(TARGET, "EXISTS queued aborted unfinished")).isEqualTo("0");
        assertThat(ask(TARGET, "EXISTS plain ran")).isEqualTo("2");
        assertThat(ask(TARGET, "SELECT 1", "GET queued")).isEqualTo("1");
        assertThat(outcomes(findings)).isEqualTo("13 matched, connection-state 2, abandoned 3");
    }

    @Test
    void aBlockingCommandTakesWhatWokeItAndNothingWaits() throws IOException {
        Findings findings = play("""
                a BLMOVE jobs first LEFT LEFT 0
                b BLMOVE jobs second LEFT LEFT 0
                c BLPOP never 0
                d XREAD BLOCK 0 STREAMS never $
                p RPUSH jobs 1
                p RPUSH jobs 2
                b PING
                p WAIT 1 0
                """);

        assertThat(ask(TARGET, "LPOP first") + ask(TARGET, "LPOP second")).isEqualTo("12");
        assertThat(outcomes(findings)).isEqualTo("7 matched, administrative 1");
    }

    @Test
    void aScriptRunsOnceAndItsCallsStandInWhenItsTextIsUnknown() throws IOException {
        String source = "return redis.call('incr', KEYS[1])";
        Findings findings = play("""
                a EVALSHA %2$s 1 known
                a EVAL "%1$s" 1 known
                lua incr known
                a EVALSHA %2$s 1 known
                lua incr known
                a EVALSHA %3$s 0
                lua/2 incr listed
                a FCALL absent 0
                """.formatted(source, Digest.sha1(Ascii.bytes(source)), "a".repeat(40)));

        assertThat(ask(TARGET, "GET known")).isEqualTo("2");
        assertThat(ask(TARGET, "SELECT 2", "GET listed")).isEqualTo("1");
        assertThat(outcomes(findings)).isEqualTo("3 matched, unknown-script 2, refused 1");
    }

    @Test
    void subscribersHearWhatIsPublishedWhileTheyListen() throws IOException {
        Findings findings = play("""
                a SUBSCRIBE news sport
                b HELLO 3
                b PSUBSCRIBE n*
                p PUBLISH news 1
                a QUIT
                p PUBLISH news 2
                """);

        assertThat(findings.summary().byCommand().get("(MESSAGE)").matched()).isEqualTo(3);
        assertThat(outcomes(findings)).isEqualTo("8 matched, connection-state 1");
    }

    @Test
    void deadlinesKeepWhatWasLeftOfThem() throws IOException {
        Findings findings = play("""
                a SET live %1$d EXAT %1$d
                a SET millis v
                a PEXPIREAT millis %1$d000
                a SET dead v
                a EXPIREAT dead %2$d
                a MGET live millis dead
                """.formatted(THEN + 1000, THEN - 1));

        assertThat(ask(TARGET, "GET live")).isEqualTo("" + (THEN + 1000));
        assertThat(Stream.of(ask(TARGET, "TTL live"), ask(TARGET, "TTL millis")).map(Long::valueOf))
                .allMatch(ttl -> ttl > 900 && ttl <= 1002);
        assertThat(ask(TARGET, "EXISTS dead")).isEqualTo("0");
        assertThat(outcomes(findings)).isEqualTo("6 matched");
    }

    @Test
    void nothingAdministersAServerOrMakesItConnect() throws IOException {
        try (ServerSocketChannel elsewhere =
                ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            Findings findings = play("""
                    a SET k v
                    a CONFIG SET maxmemory 1
                    a REPLICAOF 127.0.0.1 %1$d
                    a MIGRATE 127.0.0.1 %1$d k 0 10
                    a EVAL "return redis.call('mig' .. 'rate', '127.0.0.1', %1$d, 'k', 0, 10)" 0
                    a MULTI
                    a SHUTDOWN
                    a EXEC
                    a MONITOR
                    a AUTH secret
                    a POST /
                    a JSON.SET k $ 1
                    a GET k
                    """.formatted(elsewhere.socket().getLocalPort()));

            elsewhere.configureBlocking(false);
            assertThat(elsewhere.accept()).isNull();
            assertThat(outcomes(findings))
                    .isEqualTo("4 matched, unknown-command 2, administrative 5, connection-state 1, refused 1");
            assertThat(Verdict.of(Evidence.of(findings)).why())
                    .anyMatch(why -> why.contains("never conclusive") && why.contains("JSON.SET"));
        }
    }

    @Test
    void aReferenceThatIsNotOursIsSentNoScriptThatNamesMigrate() throws IOException {
        try (Target theirs = TargetSpec.parse(REFERENCE.endpoint().toString()).start()) {
            Findings findings = play(new Playback.Settings(null, null, PATIENCE), theirs, TARGET, """
                    a EVAL "return redis.call('MIGRATE')" 0
                    a EVAL "return redis.call(ARGV[1])" 0 migrate
                    a EVAL "return redis.call(ARGV[1])" 0 ping
                    """);

            assertThat(outcomes(findings)).isEqualTo("1 matched, administrative 2");
        }
    }

    @Test
    void aSnapshotGivesBothServersItsDataAndItsKeysTheTimeThatTheyHadLeft() throws IOException {
        ask(
                REFERENCE,
                "SET s " + "compressible".repeat(9),
                "SET n 12345",
                "RPUSH l a b",
                "SADD i 1 2",
                "SADD t a",
                "HSET h f v",
                "HSET wide f " + "v".repeat(99),
                "ZADD z 1.5 a",
                "ZADD long 2 " + "m".repeat(99),
                "XADD x 1-1 f v",
                "XGROUP CREATE x g 0",
                "XREADGROUP GROUP g c STREAMS x >",
                "FUNCTION LOAD " + CliQuoting.quote(Ascii.bytes(LIBRARY)),
                "SELECT 5",
                "SET there 1",
                "SAVE");
        byte[] saved = Files.readAllBytes(savedFile());
        empty();
        // Two more keys, by hand since they must be old: ctime, and then deadlines 1,000 s after it and just before it.
        ByteBuffer file = ByteBuffer.allocate(saved.length + 100)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(saved, 0, saved.length - 9);
        file.put(Ascii.bytes("\u00fa\5ctime\u00c2")).putInt((int) THEN);
        file.put((byte) 0xFC).putLong(1000 * (THEN + 1000)).put(Ascii.bytes("\0\4live\1v"));
        file.put((byte) 0xFC).putLong(1000 * (THEN - 1)).put(Ascii.bytes("\0\4dead\1v"));
        file.put((byte) 0xFF).putLong(0);
        Path snapshot = Files.write(folder.resolve("dump.rdb"), Arrays.copyOf(file.array(), file.position()));

        Findings findings = play(new Playback.Settings(snapshot, null, PATIENCE), REFERENCE, TARGET, """
                a XACK x g 1-1
                a FCALL one 0
                a/5 TTL live
                """);

        assertThat(outcomes(findings)).isEqualTo("4 matched");
        assertThat(findings.dataset()).isEqualTo(new DatasetReport(12, 0, 0, List.of()));
        assertThat(Long.parseLong(ask(TARGET, "SELECT 5", "TTL live"))).isBetween(900L, 1000L);
        assertThat(ask(TARGET, "ZSCORE z a")).isEqualTo("1.5");
        saved[Ascii.text(saved).indexOf("there")]++;
        assertThatThrownBy(() -> RdbFile.read(new ByteArrayInputStream(saved), new Ignored()))
                .hasMessageContaining("checksum");
        assertThatThrownBy(() -> RdbFile.read(new ByteArrayInputStream(saved, 0, 200), new Ignored()))
                .hasMessageMatching("at offset \\d+, it ends too soon");
    }

    @Test
    void aPaceGivesEachServersLatencyByCommand() throws IOException {
        Findings findings = play(new Playback.Settings(null, 1.0, PATIENCE), REFERENCE, TARGET, "a INCR k");

        ReplayFacts.Timing timing =
                requireNonNull(findings.replayFacts()).timings().get("INCR");
        assertThat(List.of(timing.reference(), timing.target()))
                .allMatch(latency -> latency.histogram().getTotalCount() == 1);
        assertThat(ExitSummary.of(Evidence.of(findings))).containsPattern("INCR +1 ");
    }

    @Test
    void aPaceDividesTheRecordedPausesAndCutsLongOnes() {
        Pace pace = new Pace(2);

        assertThat(List.of(
                        pace.delay(1000, 50),
                        pace.delay(1400, 50),
                        pace.delay(1200, 300_050),
                        pace.delay(Long.MAX_VALUE, 200_050)))
                .containsExactly(0L, 200_000L, -100_000L, 10_000_000_000L);
    }

    @Test
    void aFaultIsFoundAtTheSameCommandsInEachRun() throws IOException {
        String traffic = IntStream.range(0, 300)
                .mapToObj(i -> "c%d %s k%d".formatted(i % 32, i % 7 == 0 ? "DECR" : "GET", i % 3))
                .collect(Collectors.joining("\n"));
        try (Target faulty = BundledRedis.start("--rename-command", "DECR", "", "--rename-command", "INCR", "DECR")) {
            Playback.Settings settings = new Playback.Settings(null, null, PATIENCE);
            Summary first = play(settings, REFERENCE, faulty, traffic).summary();
            empty();
            ask(faulty, "FLUSHALL");
            Summary second = play(settings, REFERENCE, faulty, traffic).summary();

            assertThat(first.groups()).extracting(Summary.Group::command).containsExactly("DECR");
            assertThat(first.counts().mismatched())
                    .as("a repaired key shows the fault again")
                    .isGreaterThan(20);
            assertThat(second.byCommand()).isEqualTo(first.byCommand());
        }
    }

    @Test
    void soIsOneInAScriptThatBuildsItsKeyNames() throws IOException {
        String script = "\"redis.call('decr', KEYS[1] .. ARGV[1]) return redis.call('get', KEYS[1] .. ARGV[1])\"";
        String traffic = IntStream.range(0, 1000)
                .mapToObj(i -> "a EVAL %s 1 job: %d".formatted(script, i / 5))
                .collect(Collectors.joining("\n"));
        try (Target faulty = BundledRedis.start("--rename-command", "DECR", "", "--rename-command", "INCR", "DECR")) {
            Set<Counts> runs = new HashSet<>();
            for (int run = 0; run < 3; run++) {
                empty();
                ask(faulty, "FLUSHALL");
                runs.add(play(new Playback.Settings(null, null, PATIENCE), REFERENCE, faulty, traffic)
                        .summary()
                        .counts());
            }

            assertThat(runs)
                    .singleElement()
                    .matches(counts -> counts.mismatched() > 5, "finds the fault again after repairs");
        }
    }

    @Test
    void aScriptThatNeverEndsStopsTheRunWithoutAnAgreement() throws IOException {
        try (Target doomed = BundledRedis.start()) {
            Findings findings = play(
                    new Playback.Settings(null, null, Duration.ofSeconds(1)),
                    doomed,
                    TARGET,
                    "a GET k\n".repeat(16) + "a EVAL 'while true do end' 0");

            Verdict verdict = Verdict.of(Evidence.of(findings));
            assertThat(verdict.answer()).isEqualTo(Verdict.Answer.NOT_ENOUGH_EVIDENCE);
            assertThat(verdict.couldNotTell()).isTrue();
            assertThat(verdict.why()).anyMatch(why -> why.contains("the reference gave no reply"));
            assertThat(outcomes(findings)).isEqualTo("16 matched, primary-down 1");
        }
    }

    private static final class Ignored implements RdbFile.Contents {
        @Override
        public void key(int database, byte[] name, long ttlMillis, byte[] payload) {}

        @Override
        public void library(byte[] code) {}
    }

    private static Path savedFile() throws IOException {
        try (RespConnection server = REFERENCE.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            return Path.of(Fields.text(Fields.get(server.call("CONFIG", "GET", "dir"), 1)), "dump.rdb");
        }
    }

    private Findings play(String traffic) throws IOException {
        return play(new Playback.Settings(null, null, PATIENCE), REFERENCE, TARGET, traffic);
    }

    /** A client's name may be followed by a slash and its database. */
    private Findings play(Playback.Settings settings, Target reference, Target target, String traffic)
            throws IOException {
        Path file = Files.write(
                folder.resolve("traffic.txt"),
                traffic.lines().map(PlaybackTest::asMonitorPrintsIt).toList());
        try (Findings findings = Findings.open(FindingsConfig.DEFAULT, "reference", "target");
                Playback playback =
                        Playback.start(settings, new ScriptRegistry(), reference, target, findings, notice -> {})) {
            playback.run(Recording.of(List.of(file)));
            assertThat(findings.summary().pending()).isZero();
            return findings;
        }
    }

    private static String asMonitorPrintsIt(String line) {
        byte[][] words = CliQuoting.split(line);
        String[] client = (Ascii.text(words[0]) + "/0").split("/", -1);
        return Stream.of(words)
                .skip(1)
                .map(CliQuoting::quote)
                .collect(Collectors.joining(" ", THEN + ".000000 [" + client[1] + " " + client[0] + "] ", ""));
    }

    private static String outcomes(Findings findings) {
        Summary summary = findings.summary();
        assertThat(summary.groups()).isEmpty();
        return summary.counts().matched() + " matched"
                + summary.reasons().entrySet().stream()
                        .map(reason -> ", " + reason.getKey().label() + " " + reason.getValue())
                        .collect(Collectors.joining());
    }

    /** The text of the last reply. */
    private static String ask(Target server, String... lines) throws IOException {
        try (RespConnection connection = server.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            Reply last = Reply.OK;
            for (String line : lines) {
                last = connection.call(CliQuoting.split(line));
            }
            return Fields.text(last);
        }
    }
}
