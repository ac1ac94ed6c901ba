package dev.understudy.proxy.internal.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketCaptureTest {
    // Each is 20 bytes.
    private static final String A = PacketFile.resp("GET a");
    private static final String B = PacketFile.resp("GET b");
    private static final String C = PacketFile.resp("GET c");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1, false", "1, true", "113, false", "113, true", "276, false", "276, true", "0, false", "101, true"})
    void everyFramingIsReadInBothFormatsAndByteOrders(int linkType, boolean ipv6) throws IOException {
        for (boolean ng : List.of(false, true)) {
            for (ByteOrder order : List.of(ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN)) {
                Heard heard = read(new PacketFile(ng, order, linkType, ipv6)
                        .at(7)
                        .connect()
                        .send(0, A + "PING\r\n")
                        .answer(26, B)
                        .hangUp(26));

                assertThat(heard.lines).containsExactly("c1 GET a", "c1 PING", "c1 left");
                assertThat(heard.commands.get(0).micros()).isEqualTo(7_000_000);
                assertThat(heard.recording.notes()).isEmpty();
            }
        }
    }

    @Test
    void segmentsThatAreShuffledRepeatedAndOverlappingGiveEachCommandOnce() throws IOException {
        List<String> sent = IntStream.range(0, 40)
                .mapToObj(i -> "SET k" + i + " " + "v".repeat(1 + 3 * i))
                .toList();
        String stream = sent.stream().map(PacketFile::resp).collect(Collectors.joining());
        for (int seed = 0; seed < 30; seed++) {
            Random random = new Random(seed);
            List<int[]> pieces = new ArrayList<>();
            for (int from = 0, to; from < stream.length(); from = to) {
                to = Math.min(stream.length(), from + 1 + random.nextInt(60));
                pieces.add(new int[] {from, to});
                pieces.add(new int[] {Math.max(0, from - random.nextInt(40)), from + random.nextInt(to - from + 1)});
            }
            Collections.shuffle(pieces, random);
            PacketFile file = new PacketFile().connect();
            pieces.forEach(piece -> file.send(piece[0], stream.substring(piece[0], piece[1])));

            Heard heard = read(file.hangUp(stream.length()).send(0, stream));

            assertThat(heard.words()).as("seed %d", seed).isEqualTo(sent);
            assertThat(heard.recording.notes()).isEmpty();
        }
    }

    @Test
    void aLostPacketCostsOnlyItsCommandsAndIsCounted() throws IOException {
        Heard heard = read(new PacketFile()
                .connect()
                .send(0, A + B.substring(0, 5))
                .send(32, B.substring(12) + C)
                .answer(60, "")
                .send(60, A));

        assertThat(heard.lines).containsExactly("c1 GET a", "c1 interrupted", "c1 GET c", "c1 GET a", "c1 left");
        assertThat(heard.recording.notes())
                .containsExactly(
                        "Bytes of the clients' that the packet capture lost: 7.",
                        "Bytes of the clients' that were skipped, as they were not whole commands: 13.");
        assertThat(heard.recording.lacksTooMuch()).isTrue();
    }

    @Test
    void withoutAcknowledgementsAGapIsGivenUpAfterSomeSecondsOrAtTheEnd() throws IOException {
        Heard heard = read(new PacketFile()
                .connect()
                .send(20, B)
                .at(4)
                .send(40, C)
                .send(0, A)
                .send(80, B));

        assertThat(heard.words()).containsExactly("GET b", "GET c", "GET b");
        assertThat(heard.recording.notes()).containsExactly("Bytes of the clients' that the packet capture lost: 40.");
    }

    @Test
    void aConnectionThatBeganEarlierIsJoinedAtItsNextCommandAndItsRepliesAreNoCommands() throws IOException {
        Heard heard =
                read(new PacketFile().answer(0, C).send(0, A.substring(9) + B).answer(31, C));

        assertThat(heard.words()).containsExactly("GET b");
        assertThat(heard.recording.notes())
                .anyMatch(note -> note.matches("Connections that began before the capture.*: 1."));
    }

    @Test
    void betweenTwoHighPortsTheClientIsTheOneThatSendsACommand() throws IOException {
        Heard heard = read(new PacketFile()
                .serverPort(60_000)
                .answer(0, PacketFile.resp("apple pear"))
                .send(0, A)
                .answer(20, C));

        assertThat(heard.words()).containsExactly("GET a");
    }

    @Test
    void aNewConnectionFromTheSamePortIsAnotherClient() throws IOException {
        assertThat(read(new PacketFile().send(100, A).connect().send(0, B)).lines)
                .containsExactly("c1 GET a", "c1 left", "c2 GET b", "c2 left");
    }

    @Test
    void aConnectionGoesOnInTheNextFile() throws IOException {
        Path first = Files.write(
                folder.resolve("0"),
                new PacketFile().connect().send(0, A + B.substring(0, 9)).bytes());
        Path second = Files.write(
                folder.resolve("1"),
                new PacketFile().at(1).send(29, B.substring(9) + C).bytes());

        assertThat(new Heard(second, first).lines).containsExactly("c1 GET a", "c1 GET b", "c1 GET c", "c1 left");
    }

    @Test
    void aSnapLengthIsNamed() throws IOException {
        Heard heard = read(
                new PacketFile().snapLength(58 + 25).connect().send(0, A + B).send(40, C));

        assertThat(heard.words()).containsExactly("GET a", "GET c");
        assertThat(heard.recording.notes()).anyMatch(note -> note.contains("cut by a snap length: 1."));
    }

    @Test
    void tlsAndOtherProtocolsAreNamedAndNotRead() throws IOException {
        Heard handshake = read(new PacketFile().connect().send(0, "\u0016\u0003\u0001" + A));
        Heard joinedLate = read(new PacketFile().send(0, "\u0017\u0003\u0003" + A));
        Heard http = read(new PacketFile().connect().send(0, "GET / HTTP/1.1\r\n" + A));

        assertThat(List.of(handshake, joinedLate, http)).allMatch(heard -> heard.lines.isEmpty());
        assertThat(handshake.recording.notes())
                .isEqualTo(joinedLate.recording.notes())
                .singleElement()
                .asString()
                .contains("use TLS");
        assertThat(http.recording.notes()).containsExactly("Connections that do not speak Redis's protocol: 1.");
    }

    private Heard read(PacketFile file) throws IOException {
        return Heard.of(folder, file.bytes());
    }
}
