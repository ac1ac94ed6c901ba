package dev.understudy.spec.internal.importing.transcript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CliOutputTest {
    @Property(seed = "1", tries = 300)
    void readsBackWhatRedisCliPrints(@ForAll("replies") Reply reply) {
        assertThat(read(CliPrinter.print(reply))).isEqualTo(reply);
    }

    @Provide
    Arbitrary<Reply> replies() {
        Arbitrary<Reply> scalars = Arbitraries.oneOf(
                Arbitraries.longs().map(Reply::integer),
                Arbitraries.strings()
                        .withChars("a \"'\\#\n=>1)é")
                        .ofMaxLength(8)
                        .map(Reply::bulk),
                Arbitraries.of(
                        Reply.OK, Reply.Nil.BULK, Reply.array(), new Reply.Real("1.5"), new Reply.Err("ERR no")));
        return Arbitraries.recursive(
                () -> scalars,
                inner -> Arbitraries.oneOf(
                        scalars,
                        inner.list().ofMinSize(1).ofMaxSize(11).map(Reply.Array::new),
                        inner.list().ofMinSize(1).ofMaxSize(2).map(Reply.Set::new),
                        inner.map(value -> Reply.map(Reply.bulk("=>"), value, Reply.integer(2), value))),
                3);
    }

    @Test
    void readsAuthorsShorthand() {
        assertThat(read("+OK")).isEqualTo(Reply.OK);
        assertThat(read("-ERR no")).isEqualTo(new Reply.Err("ERR no"));
        assertThat(read("(empty list or set)")).isEqualTo(Reply.array());
        assertThat(read("1) \"a # b\"  # it's the first")).isEqualTo(Reply.array(Reply.bulk("a # b")));
        assertThat(read("OK\n(1.00s)")).isEqualTo(Reply.OK);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1) \"a\"\n...",
                "1) \"a\"\n3) \"c\"",
                "2) \"b\"",
                "1) \"a\"\n1) \"b\"",
                "(integer) many",
                "\"open",
                "1# \"key\"",
                "1# \"key\" =>",
                "OK\n1) 10, a"
            })
    void givesUpOnWhatIsAbridgedOrMalformed(String output) {
        assertThat(read(output)).isNull();
    }

    private static @Nullable Reply read(String output) {
        return CliOutput.read(List.of(output.split("\n", -1)));
    }
}
