package dev.understudy.resp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class GlobTest {
    @Property(seed = "1", tries = 2000)
    void agreesWithARegularExpression(
            @ForAll @Chars({'a', 'b', '*', '?'}) @StringLength(max = 6) String pattern,
            @ForAll @Chars({'a', 'b'}) @StringLength(min = 1, max = 6) String text) {
        assertThat(Glob.matches(Ascii.bytes(pattern), Ascii.bytes(text)))
                .isEqualTo(text.matches(pattern.replace('?', '.').replace("*", ".*")));
    }

    @Test
    void endsOnAPatternThatBacktrackingNeverWould() {
        assertThat(Glob.matches(Ascii.bytes("a*".repeat(200) + "b"), Ascii.bytes("a".repeat(2000))))
                .isFalse();
    }
}
