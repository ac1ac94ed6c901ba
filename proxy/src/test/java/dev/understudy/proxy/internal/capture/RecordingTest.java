package dev.understudy.proxy.internal.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.Ascii;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The three samples are one session, as redis-cli, tcpdump and version 1 of the proxy's format recorded it. */
class RecordingTest {
    private static final String SCRIPT = "return redis.call('incr', KEYS[1])";
    private static final String LOAD = "SCRIPT LOAD \"" + SCRIPT + "\"";
    private static final String CALL = "EVALSHA 2bab3b661081db58bd2341920e0ba7cf5dc77b25 1 n";
    private static final String SET = "SET k \"\\xff\\r\\n\"";

    @TempDir
    Path folder;

    @Test
    void monitorGivesEachClientsDatabaseAndPutsAScriptsCallsUnderIt() throws IOException {
        Heard heard = Heard.of(folder, Heard.sample("session.txt"));

        assertThat(heard.lines)
                .containsExactly(
                        "c1 db0 " + SET,
                        "c2 db0 HELLO 3",
                        "c2 db2 SELECT 2",
                        "c2 db2 MULTI",
                        "c2 db2 RPUSH l x",
                        "c2 db2 EXEC",
                        "c1 db0 " + LOAD,
                        "c1 db0 " + CALL + " > incr n",
                        "c2 db2 SUBSCRIBE news",
                        "c1 db0 PUBLISH news hi");
        assertThat(heard.commands.get(0).micros()).isEqualTo(1_797_844_443_256_076L);
    }

    @Test
    void aPacketCaptureGivesEachConnectionsCommandsAndItsEnd() throws IOException {
        Heard heard = Heard.of(folder, Heard.sample("session.pcap"));

        assertThat(heard.lines)
                .containsExactly(
                        "c1 " + SET,
                        "c2 HELLO 3",
                        "c2 SELECT 2",
                        "c2 MULTI",
                        "c2 RPUSH l x",
                        "c2 EXEC",
                        "c1 " + LOAD,
                        "c1 " + CALL,
                        "c2 SUBSCRIBE news",
                        "c1 PUBLISH news hi",
                        "c2 left",
                        "c1 left");
        assertThat(heard.commands.get(0).micros() / 1_000_000).isEqualTo(1_797_844_443L);
        assertThat(heard.recording.notes()).isEmpty();
    }

    /** The sample is never to be recorded again: users keep such files. */
    @Test
    void aCaptureOfVersion1IsReadAsItWasWritten() throws IOException {
        Heard heard = Heard.of(folder, Heard.sample("session-v1.capture"));

        assertThat(heard.lines)
                .containsExactly(
                        "- db0 RESP2 ping",
                        "- db0 RESP2 " + SET,
                        "- db0 RESP3 HELLO 3",
                        "- db0 RESP3 SELECT 2",
                        "- db2 RESP3 MULTI",
                        "- db2 RESP3 RPUSH l x",
                        "- db2 RESP3 EXEC",
                        "- db0 RESP2 " + LOAD,
                        "script " + SCRIPT,
                        "- db0 RESP2 " + CALL,
                        "c1 db2 RESP3 SUBSCRIBE news",
                        "- db0 RESP2 PUBLISH news hi",
                        "c1 left");
        assertThat(heard.commands.get(1).micros() / 1_000_000).isEqualTo(1_797_844_443L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"session.txt", "session.pcap", "session-v1.capture"})
    void gzipChangesNothingEvenInSeveralMembers(String sample) throws IOException {
        byte[] plain = Heard.sample(sample);
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        for (byte[] part : List.of(Arrays.copyOf(plain, 100), Arrays.copyOfRange(plain, 100, plain.length))) {
            try (GZIPOutputStream member = new GZIPOutputStream(zipped)) {
                member.write(part);
            }
        }

        assertThat(Heard.of(folder, zipped.toByteArray()).lines).isEqualTo(Heard.of(folder, plain).lines);
    }

    @ParameterizedTest
    @CsvSource({"session.txt, 592", "session.pcap, 4224", "session-v1.capture, 451"})
    void aFileThatEndsTooSoonIsReadUpToItsLastRecord(String sample, int offset) throws IOException {
        byte[] whole = Heard.sample(sample);

        Heard heard = Heard.of(folder, Arrays.copyOf(whole, whole.length - 3));

        assertThat(heard.words()).contains(SET, CALL, "SUBSCRIBE news");
        assertThat(heard.recording.notes()).singleElement().asString().contains("read up to offset " + offset + ",");
        assertThat(heard.recording.lacksTooMuch()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"session.txt, 62", "session.pcap, 210", "session-v1.capture, 110"})
    void damageWithinAFileEndsItAndIsGrave(String sample, int from) throws IOException {
        byte[] damaged = Heard.sample(sample);
        Arrays.fill(damaged, from, from + 120, (byte) 0xEE);

        Heard heard = Heard.of(folder, damaged);

        assertThat(heard.words()).doesNotContain(CALL);
        assertThat(heard.recording.notes()).singleElement().asString().containsPattern("read up to offset \\d{2,3},");
        assertThat(heard.recording.lacksTooMuch()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"session.txt", "session.pcap", "session-v1.capture"})
    void noDamagedByteAfterItsHeaderKeepsAFileFromBeingRead(String sample) throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 100; i++) {
            byte[] damaged = Heard.sample(sample);
            damaged[24 + random.nextInt(damaged.length - 24)] = (byte) random.nextInt();

            assertThatNoException().as("round %d", i).isThrownBy(() -> Heard.of(folder, damaged));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void monitorIsReadAsWindowsSavesIt(String charset) throws IOException {
        String text =
                "\ufeffWarning: Using a password is unsafe\r\nOK\r\n1.000002 [1 [::1]:5] \"GET\" \"] \\\"\"\r\n\r\n+1.000003 [0 unix:/a b] \"PING\"";

        assertThat(Heard.of(folder, text.getBytes(Charset.forName(charset))).lines)
                .containsExactly("c1 db1 GET \"] \\\"\"", "c2 db0 PING");
    }

    @Test
    void filesAreReadInTheOrderOfTheirFirstCommands() throws IOException {
        Path newer = Files.writeString(folder.resolve("a"), "2.000000 [0 c] \"GET\" \"2\"\n");
        Path older = Files.writeString(folder.resolve("a.1"), "1.000000 [0 c] \"GET\" \"1\"\n");

        assertThat(new Heard(newer, older).words()).containsExactly("GET 1", "GET 2");
    }

    @ParameterizedTest
    @CsvSource({
        "SET k v, it is not the output of redis-cli MONITOR",
        "REDIS0010, goes after --snapshot",
        "NOAUTH Authentication required., refused MONITOR",
        "09:14:03.256076 IP localhost, tcpdump -w",
        "understudy capture 2 and more, needs a newer Understudy"
    })
    void whatIsNoRecordingIsRefusedWithTheCause(String content, String cause) {
        assertThatThrownBy(() -> Heard.of(folder, Ascii.bytes(content)))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining(cause);
    }
}
