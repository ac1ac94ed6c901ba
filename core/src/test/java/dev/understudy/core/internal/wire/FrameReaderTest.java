package dev.understudy.core.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameReaderTest {
    private static final List<String> FRAMES = Stream.of(
                    "+OK|",
                    "-ERR no|",
                    ":-1|",
                    "$-1|",
                    "*-1|",
                    "_|",
                    "#t|",
                    ",1.5|",
                    "(12|",
                    "$0||",
                    "*0|",
                    "%0|",
                    "$4|*1||",
                    "!2|no|",
                    "=5|txt:a|",
                    "*2|*1|:1|$1|a|",
                    "%1|+k|~2|:1|:2|",
                    ">2|+a|*0|",
                    "^1|+k|+v|*1|:1|")
            .map(frame -> frame.replace("|", "\r\n").replace('^', '|'))
            .toList();

    private final List<String> frames = new ArrayList<>();
    private final StringBuilder passed = new StringBuilder();
    private final EmbeddedChannel channel = new EmbeddedChannel(new FrameReader() {
        @Override
        protected int onStart(byte type) {
            return 100;
        }

        @Override
        protected void onBytes(ByteBuf in, int from, int length) {
            passed.append(Ascii.text(ByteBufUtil.getBytes(in, from, length)));
        }

        @Override
        protected void onFrame(byte[] frame, boolean whole) {
            frames.add(whole ? Ascii.text(frame) : Ascii.text(Arrays.copyOf(frame, 8)) + "...");
        }
    });

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7, 1000})
    void findsEveryEndInFragmentsOfAnySize(int size) {
        feed(String.join("", FRAMES), size);

        assertThat(frames).isEqualTo(FRAMES);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 70, 1000})
    void passesOnAllOfALongReplyAndKeepsItsStart(int size) {
        String input = "$200\r\n" + "x".repeat(200) + "\r\n+OK\r\n";

        feed(input, size);

        assertThat(passed).hasToString(input);
        assertThat(frames).containsExactly("$200\r\nxx...", "+OK\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"OK\r\n", "$x\r\n", "*99999999999999999999\r\n"})
    void hangsUpOnWhatHasNoEnd(String input) {
        feed(input, 100);

        assertThat(channel.isOpen()).isFalse();
        assertThat(frames).isEmpty();
    }

    @Test
    void splitsAnArrayIntoItsElements() {
        byte[] array = Ascii.bytes("*" + FRAMES.size() + "\r\n" + String.join("", FRAMES));

        assertThat(FrameReader.elements(array)).map(Ascii::text).isEqualTo(FRAMES);
    }

    private void feed(String input, int size) {
        for (int i = 0; i < input.length(); i += size) {
            ByteBuf fragment =
                    Unpooled.wrappedBuffer(Ascii.bytes(input.substring(i, Math.min(i + size, input.length()))));
            channel.writeInbound(fragment);
            assertThat(fragment.refCnt()).isZero();
        }
    }
}
