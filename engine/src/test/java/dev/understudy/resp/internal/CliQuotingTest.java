package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CliQuotingTest {
    @Property(seed = "1", tries = 300)
    void splitUndoesJoin(@ForAll @Size(max = 5) List<byte @Size(max = 12) []> arguments) {
        byte[][] command = arguments.toArray(new byte[0][]);

        assertThat(CliQuoting.split(CliQuoting.join(command))).isDeepEqualTo(command);
    }

    @Test
    void onlyDoubleQuotesTakeEscapes() {
        assertThat(Stream.of(CliQuoting.split(" \"\\x41\\n\\q\\xZ\" 'it\\'s \\n' a\\n\t\"\" ab\"c d\""))
                        .map(Ascii::text))
                .containsExactly("A\nqxZ", "it's \\n", "a\\n", "", "abc d");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"a", "'a", "\"a\\\"", "\"a\"b", "'a'b"})
    void refusesUnbalancedQuotes(String line) {
        assertThatThrownBy(() -> CliQuoting.split(line))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("quote");
    }
}
