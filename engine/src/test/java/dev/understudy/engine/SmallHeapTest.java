package dev.understudy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An engine in a JVM of its own, whose heap is too small for what it is sent. */
class SmallHeapTest {
    private static Process jvm;
    private static int port;

    /** Serves until its standard input closes, so that it cannot outlive the test. */
    public static void main(String[] args) throws IOException {
        try (Engine engine = Engine.start()) {
            System.out.println(engine.port());
            System.in.readAllBytes();
        }
    }

    @BeforeAll
    static void start() throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        jvm = new ProcessBuilder(
                        java, "-Xmx48m", "-cp", System.getProperty("java.class.path"), SmallHeapTest.class.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        port = Integer.parseInt(jvm.inputReader(UTF_8).readLine());
    }

    @AfterAll
    static void stop() throws InterruptedException {
        jvm.destroyForcibly().waitFor();
    }

    @Test
    void aValueTooBigToReceiveIsRefusedAndTheNextCommandRuns() throws IOException {
        try (RespConnection client = connectWithAKey()) {
            assertOutOfMemory(client.call(Ascii.bytes("SET"), Ascii.bytes("k"), new byte[64 << 20], Ascii.bytes("XX")));

            assertThat(client.call("GET", "k")).isEqualTo(Reply.bulk("intact"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"SETBIT % 4294967295 1", "SETRANGE % 400000000 x", "BITFIELD % SET u8 0 1 SET u8 4000000000 1"})
    void aValueTooBigToBuildLeavesTheDataAsItWas(String command) throws IOException {
        try (RespConnection client = connectWithAKey()) {
            assertOutOfMemory(client.call(CliQuoting.split(command.replace("%", "k"))));
            assertOutOfMemory(client.call(CliQuoting.split(command.replace("%", "new"))));

            assertThat(client.call("MGET", "k", "new")).isEqualTo(Reply.array(Reply.bulk("intact"), Reply.Nil.BULK));
        }
    }

    @Test
    void aHeapFilledByManyKeysRefusesWritesUntilSomeGo() throws IOException {
        try (RespConnection client = connectWithAKey()) {
            byte[] value = new byte[20_000];
            Reply reply = Reply.OK;
            for (int i = 0; i < 10_000 && reply.equals(Reply.OK); i++) {
                reply = client.call(Ascii.bytes("SET"), Ascii.bytes(i), value);
            }
            assertOutOfMemory(reply);

            assertThat(client.call("GET", "k")).isEqualTo(Reply.bulk("intact"));
            assertThat(client.call("FLUSHALL")).isEqualTo(Reply.OK);
            assertThat(client.call("SET", "k", "v")).isEqualTo(Reply.OK);
        }
    }

    private static RespConnection connectWithAKey() throws IOException {
        RespConnection client =
                new RespConnection(new Socket(InetAddress.getLoopbackAddress(), port), Duration.ofMinutes(1));
        client.call("SET", "k", "intact");
        return client;
    }

    private static void assertOutOfMemory(Reply reply) {
        assertThat(reply)
                .isInstanceOfSatisfying(
                        Reply.Err.class, error -> assertThat(error.code()).isEqualTo("OOM"));
    }
}
