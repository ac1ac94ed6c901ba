package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestDecoderTest {
    @Property(seed = "1", tries = 200)
    void readsAnyCommandsInFragmentsOfAnySize(
            @ForAll @Size(max = 4) List<@Size(min = 1, max = 70) List<byte @Size(max = 30) []>> commands,
            @ForAll @IntRange(min = 1, max = 50) int fragment) {
        ByteBuf wire = Unpooled.buffer();
        commands.forEach(command -> RespEncoder.writeCommand(command.toArray(new byte[0][]), wire));

        assertThat(decode(ByteBufUtil.getBytes(wire), fragment))
                .isEqualTo(commands.stream()
                        .map(command -> CliQuoting.join(command.toArray(new byte[0][])))
                        .toList());
    }

    @Test
    void readsInlineCommandsBetweenArrays() {
        assertThat(decode("PING\r\n\r\n*1\r\n$4\r\nTIME\r\n*0\r\nSET k 'a b'\n"))
                .containsExactly("PING", "TIME", "SET k \"a b\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            *x              | invalid multibulk length
            *01             | invalid multibulk length
            *2147483648     | invalid multibulk length
            *1~:1           | expected '$', got ':'
            *1~$-1          | invalid bulk length
            *1~$536870913   | invalid bulk length
            *1~$99999999999999999999 | invalid bulk length
            GET "k          | unbalanced quotes in request
            """)
    void namesWhatIsMalformed(String input, String cause) {
        assertThatThrownBy(() -> decode(input.replace("~", "\r\n") + "\r\n")).hasMessage("Protocol error: " + cause);
    }

    @ParameterizedTest
    @CsvSource({"a, too big inline request", "*, too big mbulk count string", "*1~$, too big bulk count string"})
    void refusesALineThatNeverEnds(String start, String cause) {
        byte[] input = Ascii.bytes(start.replace("~", "\r\n") + "1".repeat(RequestDecoder.MAX_LINE_LENGTH));

        assertThatThrownBy(() -> decode(input, 16 * 1024)).hasMessage("Protocol error: " + cause);
    }

    @Test
    void aDeclaredLengthAllocatesNothing() {
        var threads = (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
        decode("*1\r\n$1\r\na\r\n");
        long before = threads.getCurrentThreadAllocatedBytes();

        assertThat(decode("*2000000000\r\n$536870912\r\nabc")).isEmpty();

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1024 * 1024);
    }

    private static List<String> decode(String input) {
        return decode(Ascii.bytes(input), 1);
    }

    private static List<String> decode(byte[] input, int fragment) {
        RequestDecoder decoder = new RequestDecoder();
        ByteBuf buffer = Unpooled.buffer();
        List<String> commands = new ArrayList<>();
        for (int at = 0; at < input.length; at += fragment) {
            buffer.writeBytes(input, at, Math.min(fragment, input.length - at));
            for (byte[][] command = decoder.next(buffer); command != null; command = decoder.next(buffer)) {
                commands.add(CliQuoting.join(command));
            }
        }
        return commands;
    }
}
