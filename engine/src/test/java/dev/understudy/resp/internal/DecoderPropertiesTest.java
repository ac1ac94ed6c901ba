package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Whatever bytes arrive, and however they are cut up, the decoders give the same values or the same refusal. */
class DecoderPropertiesTest {
    private static final String REFUSED = "refused: ";

    /** Mostly lines that are RESP by themselves, so that a decoder gets far before it meets a fault. */
    @Provide
    Arbitrary<String> wire() {
        Arbitrary<String> line = Arbitraries.of(
                        "*0",
                        "*1",
                        "*2",
                        "*-1",
                        "%1",
                        "~2",
                        ">1",
                        "|1",
                        "$-1",
                        "$0\r\n",
                        "$1\r\na",
                        "$2\r\n\r\n",
                        "!1\r\ne",
                        "=5\r\ntxt:a",
                        "+OK",
                        "-ERR",
                        ":1",
                        ",1.5",
                        "(1",
                        "#t",
                        "_",
                        "*2147483647",
                        "$536870912")
                .map(text -> text + "\r\n");
        Arbitrary<String> noise = Arbitraries.oneOf(
                Arbitraries.of("99999999999999999999", "-9223372036854775808"),
                Arbitraries.strings().withChars("*$%|=-0129 a\"'\\\r\n\0\u00ff").ofMaxLength(4));
        return Arbitraries.oneOf(line, line, line, line, noise)
                .list()
                .ofMaxSize(12)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "14", tries = 1000)
    void repliesDoNotDependOnFragments(@ForAll("wire") String wire, @ForAll @IntRange(min = 1, max = 9) int fragment) {
        assertThat(feed(wire, fragment, new ReplyDecoder()::next))
                .isEqualTo(feed(wire, wire.length(), new ReplyDecoder()::next));
    }

    @Property(seed = "14", tries = 1000)
    void requestsDoNotDependOnFragments(@ForAll("wire") String wire, @ForAll @IntRange(min = 1, max = 9) int fragment) {
        assertThat(feed(wire, fragment, requests())).isEqualTo(feed(wire, wire.length(), requests()));
    }

    @Property(seed = "14", tries = 1000)
    void theFramerEndsEachReplyWhereTheDecoderDoes(
            @ForAll("wire") String wire, @ForAll @IntRange(min = 1, max = 9) int fragment) {
        ReplyDecoder decoder = new ReplyDecoder();
        ReplyFramer framer = new ReplyFramer();
        List<Object> decoded = feed(wire, wire.length(), in -> decoder.next(in) == null ? null : in.readerIndex());
        List<Object> framed = feed(wire, fragment, in -> framer.advance(in) ? in.readerIndex() : null);

        // The framer checks less, so it may go on where the decoder refuses. It may also refuse an unfinished line.
        framed.removeIf(String.class::isInstance);
        if (decoded.removeIf(String.class::isInstance)) {
            framed = framed.stream().limit(decoded.size()).toList();
        }
        assertThat(framed).isEqualTo(decoded);
    }

    /** A decoder that started its line again with each byte would look at a hundred billion bytes or more. */
    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aLineThatTricklesInIsSearchedOnce() {
        String word = "a".repeat(RequestDecoder.MAX_LINE_LENGTH - 2);

        assertThat(feed("+" + word.repeat(40) + "\r\n", 1, new ReplyDecoder()::next))
                .hasSize(1);
        assertThat(feed((word + "\r\n").repeat(50), 1, requests())).hasSize(50);
        for (int i = 0; i < 50; i++) {
            assertThat(feed("*" + word + "\r\n", 1, requests()))
                    .singleElement()
                    .asString()
                    .endsWith("invalid multibulk length");
        }
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void manyElementsAndLongStringsAreCopiedFewTimes() {
        for (String wire : List.of(
                "*500000\r\n" + "$1\r\na\r\n".repeat(500_000), "*1\r\n$4000000\r\n" + "a".repeat(4_000_000) + "\r\n")) {
            assertThat(feed(wire, 3, new ReplyDecoder()::next)).singleElement().isNotInstanceOf(String.class);
            assertThat(feed(wire, 3, new RequestDecoder()::next))
                    .singleElement()
                    .isInstanceOf(byte[][].class);
        }
    }

    private static Function<ByteBuf, Object> requests() {
        RequestDecoder decoder = new RequestDecoder();
        return in -> {
            byte[][] command = decoder.next(in);
            return command == null ? null : CliQuoting.join(command);
        };
    }

    /** All that the decoder gives, and then its refusal, if any. Any other exception fails the test. */
    private static List<Object> feed(String wire, int fragment, Function<ByteBuf, Object> decoder) {
        List<Object> values = new ArrayList<>();
        ByteBuf in = Unpooled.wrappedBuffer(Ascii.bytes(wire)).clear();
        try {
            while (in.writerIndex() < wire.length()) {
                in.writerIndex(Math.min(wire.length(), in.writerIndex() + fragment));
                for (Object value = decoder.apply(in); value != null; value = decoder.apply(in)) {
                    values.add(value);
                }
            }
        } catch (ProtocolException e) {
            values.add(REFUSED + e.getMessage());
        }
        return values;
    }
}
