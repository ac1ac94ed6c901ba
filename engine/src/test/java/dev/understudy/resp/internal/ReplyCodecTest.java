package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyCodecTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "+OK~",
                "-ERR \u00ff~",
                ":-9223372036854775808~",
                ":1234567890123~",
                "$0~~",
                "$2~~~",
                "$-1~",
                "*-1~",
                "*0~",
                "*2~*1~:1~$1~a~"
            })
    void resp2SurvivesDecodingAndEncoding(String wire) {
        assertThat(encode(decode(wire), Protocol.RESP2)).isEqualTo(wire);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "_~",
                ",1.50~",
                "#t~",
                "#f~",
                "(123456789012345678901~",
                "!3~a~~",
                "=6~txt:hi~",
                "%1~+k~_~",
                ">2~:1~:2~",
                "*1~|1~+ttl~:3~:7~"
            })
    void resp3SurvivesDecodingAndEncoding(String wire) {
        assertThat(encode(decode(wire), Protocol.RESP3)).isEqualTo(wire);
    }

    @ParameterizedTest
    @CsvSource({
        "_~, $-1~",
        "',1.5~', $3~1.5~",
        "#t~, :1~",
        "(12~, $2~12~",
        "=6~txt:hi~, $2~hi~",
        "%1~+k~_~, *2~+k~$-1~",
        "|1~+a~:1~:7~, :7~"
    })
    void resp3TypesTakeTheirResp2Forms(String resp3, String resp2) {
        assertThat(encode(decode(resp3), Protocol.RESP2)).isEqualTo(resp2);
        assertThat(RespEncoder.as(decode(resp3), Protocol.RESP2)).isEqualTo(decode(resp2));
    }

    @Test
    void aLineBreakCannotEndAnErrorEarly() {
        assertThat(encode(new Reply.Err("ERR a\r\n+OK"), Protocol.RESP2)).isEqualTo("-ERR a  +OK~");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1",
                "+OK\n",
                ":+1~",
                ":01~",
                ":~",
                ":9223372036854775808~",
                "$-2~",
                "$1~ab~",
                "*-2~",
                "#x~",
                "_0~",
                "=2~hi~"
            })
    void refusesWhatRedisNeverSends(String wire) {
        assertThatThrownBy(() -> decode(wire)).isInstanceOf(ProtocolException.class);
    }

    @Test
    void refusesEndlessNesting() {
        assertThatThrownBy(() -> decode("*1~".repeat(ReplyDecoder.MAX_DEPTH + 1)))
                .hasMessageContaining("deeper than 1024");
    }

    @Test
    void printsAsRedisCliDoes() {
        assertThat(CliPrinter.print(decode("*4~:1~*2~$2~\u00ff\n~$-1~%1~+k~,1.5~*0~")))
                .isEqualTo("""
                1) (integer) 1
                2) 1) "\\xff\\n"
                   2) (nil)
                3) 1# k => (double) 1.5
                4) (empty array)""");
    }

    /** Feeds one byte at a time. A tilde stands for CR LF. */
    private static Reply decode(String wire) {
        ReplyDecoder decoder = new ReplyDecoder();
        ByteBuf buffer = Unpooled.buffer();
        Reply reply = null;
        for (byte b : Ascii.bytes(wire.replace("~", "\r\n"))) {
            assertThat(reply).as("a reply before its last byte").isNull();
            reply = decoder.next(buffer.writeByte(b));
        }
        assertThat(buffer.isReadable() || decoder.isMidReply())
                .as("bytes left over")
                .isFalse();
        return reply;
    }

    private static String encode(Reply reply, Protocol protocol) {
        return Ascii.text(RespEncoder.toBytes(reply, protocol)).replace("\r\n", "~");
    }
}
