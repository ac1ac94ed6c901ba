package dev.understudy.spec.internal.expect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ReplyDecoder;
import dev.understudy.spec.internal.check.Fixtures;
import dev.understudy.spec.internal.fixture.Expected;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpectationsTest {
    /** Each row is an expectation, a protocol, a reply that it accepts and a near miss, with a space for each CRLF. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            reply: 1                          | 2 | :1                  | $1 1
            reply: OK                         | 2 | $2 OK               | +OK
            reply: null                       | 2 | $-1                 | *-1
            nil: array                        | 2 | *-1                 | $-1
            nil: array                        | 3 | _                   | *-1
            double: 1.5                       | 2 | $3 1.5              | ,1.5
            double: 1.5                       | 3 | ,1.5                | ,1.50
            boolean: true                     | 2 | :1                  | #t
            reply: [1, 2]                     | 3 | *2 :1 :2            | ~2 :1 :2
            set: [1, 2]                       | 3 | ~2 :2 :1            | *2 :1 :2
            set: [1, 2]                       | 2 | *2 :2 :1            | *2 :1 :1
            map: {1: 2, 3: 4}                 | 3 | %2 :1 :2 :3 :4      | %2 :3 :4 :1 :2
            push: [1]                         | 3 | >1 :1               | *1 :1
            pairs: {1: 2}                     | 3 | *1 *2 :1 :2         | *2 :1 :2
            pairs: {1: 2}                     | 2 | *2 :1 :2            | *1 *2 :1 :2
            unordered: [1, 1, 2]              | 3 | ~3 :2 :1 :1         | *3 :2 :2 :1
            unordered: {flat: {1: 2, 3: 4}}   | 3 | *4 :3 :4 :1 :2      | *4 :1 :4 :3 :2
            unordered: [any: integer, between: [1, 1]] | 2 | *2 :1 :5   | *2 :4 :5
            contains: [1, 2]                  | 2 | *3 :3 :2 :1         | *3 :3 :1 :1
            sample: {count: 2, of: [1, 2, 3]} | 2 | *2 :3 :1            | *2 :1 :1
            sample: {count: 2, repeats: true, of: [1]} | 2 | *2 :1 :1   | *2 :1 :2
            one-of: [1, null]                 | 2 | $-1                 | :2
            between: [1, 3]                   | 2 | :3                  | :4
            matches: '^a.$'                   | 2 | $2 ab               | +ab
            error: {matches: syntax}          | 2 | -ERR_syntax         | $6 syntax
            any: reply                        | 2 | $-1                 | -ERR
            any: map                          | 2 | *2 :1 :2            | *1 :1
            {resp2: 1, resp3: 2}              | 3 | :2                  | :1
            """)
    void acceptsOnlyWhatItSays(String written, int version, String right, String wrong) {
        Protocol protocol = version == 2 ? Protocol.RESP2 : Protocol.RESP3;
        assertThat(Expectations.accepts(expectation(written), decode(right), protocol))
                .isTrue();
        assertThat(Expectations.accepts(expectation(written), decode(wrong), protocol))
                .isFalse();
    }

    @Test
    void stopsARegularExpressionThatBacktracksWithoutEnd() {
        Expected runaway = expectation("matches: '^(.*a){20}$'");
        assertThatThrownBy(() -> Expectations.accepts(runaway, Reply.bulk("a".repeat(80) + "b"), Protocol.RESP2))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContaining("backtracks too much");
    }

    private static Expected expectation(String written) {
        String nested = written.startsWith("{") ? written : "{" + written + "}";
        return Fixtures.withSteps("- {run: X, reply: " + nested + "}")
                .chosen()
                .get(0)
                .steps()
                .get(0)
                .expected();
    }

    private static Reply decode(String wire) {
        return new ReplyDecoder().next(Unpooled.wrappedBuffer(Ascii.bytes((wire + " ").replace(" ", "\r\n"))));
    }
}
