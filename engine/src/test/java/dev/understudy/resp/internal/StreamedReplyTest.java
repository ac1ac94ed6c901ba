package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RESP3's streamed strings and aggregates, which Redis never sends and another server may. */
class StreamedReplyTest {
    @ParameterizedTest
    @CsvSource({
        "$? ;2 ab ;1 c ;0, $3 abc",
        "$? ;0, '$0 '",
        "*? ., *0",
        "*2 *? :1 ~? :2 . . :3, *2 *2 :1 ~1 :2 :3",
        "%? +a $? ;1 b ;0 ., %1 +a $1 b",
    })
    void areReadAsTheirPlainFormInAnyFragments(String streamed, String plain) {
        byte[] bytes = frame(streamed);
        ReplyFramer framer = new ReplyFramer();
        ReplyDecoder decoder = new ReplyDecoder();
        ByteBuf in = Unpooled.buffer();
        for (int i = 0; i < bytes.length - 1; i++) {
            assertThat(framer.advance(Unpooled.wrappedBuffer(bytes, i, 1))).isFalse();
            assertThat(decoder.next(in.writeByte(bytes[i]))).isNull();
        }
        assertThat(framer.advance(Unpooled.wrappedBuffer(bytes, bytes.length - 1, 1)))
                .isTrue();
        assertThat(framer.isPlain()).isFalse();
        assertThat(decoder.next(in.writeByte('\n')))
                .isEqualTo(new ReplyDecoder().next(Unpooled.wrappedBuffer(frame(plain))));
    }

    @ParameterizedTest
    @ValueSource(strings = {".", ";1 a", "$? :1", "*? *2 :1 . .", "%? :1 ."})
    void aMarkOutOfPlaceIsMalformed(String reply) {
        assertThatThrownBy(() -> new ReplyDecoder().next(Unpooled.wrappedBuffer(frame(reply))))
                .isInstanceOf(ProtocolException.class);
    }

    private static byte[] frame(String words) {
        return Ascii.bytes(words.replace(" ", "\r\n") + "\r\n");
    }
}
