package dev.understudy.spec.internal.generated.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void aVariableInTheHeadingMakesCasesAndAnyOtherMakesVariants() {
        List<Entry> entries = Table.parse("""
                # A comment.
                pop = LPOP k
                    | RPOP k
                fill = RPUSH @ x
                    | LPUSH @ y

                [list] <pop> takes
                    given: <fill k>; <fill j>
                    A: <pop>
                    A sleeps
                """);

        assertThat(entries).extracting(Entry::name).containsExactly("LPOP k takes", "RPOP k takes");
        assertThat(entries.get(1).variants())
                .extracting(lines -> lines.get(0).texts())
                .containsExactly(List.of("RPUSH k x", "RPUSH j x"), List.of("LPUSH k y", "LPUSH j y"));
        assertThat(entries.get(1).variants().get(0))
                .endsWith(new Line("A", List.of("RPOP k")), new Line("A sleeps", List.of()));
    }

    @Test
    void aCaseIsAboutItsClientsCommandsAndTheCodeThatItLoads() {
        Entry entry = Table.parse("[s] n\n given: SET k 1; FUNCTION LOAD x\n A: FCALL f 0\n then: GET k")
                .get(0);

        assertThat(entry.commands()).containsExactlyInAnyOrder("function", "fcall");
    }

    @Test
    void aMistakeIsNamed() {
        assertThatThrownBy(() -> Table.parse("[s] n\n A: <typo>")).hasMessageContaining("no variable <typo>");
        assertThatThrownBy(() -> Table.parse("pop = LPOP k\n RPOP k")).hasMessageContaining("RPOP k");
    }
}
