package dev.understudy.spec.internal.importing.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sequences are those that redis-cli 7.0, bash 5.2 and zsh 5.9 wrote to logs. */
class ScreenTest {
    private static final String HEADER = "Script started on 2025-01-01 10:00:00+00:00 [COLUMNS=\"40\" LINES=\"24\"]\n";
    private static final String ROW = "> RPUSH l " + "x".repeat(30);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\033]0;title\007\033[1m>\033[0m GET a\033[?2004l\r\r\n",
                "\033]8;;file:///\033\\> \033(BGET a\n",
                "> GEX\b\033[KT a\r\n",
                "> GE a\b\b\033[1@T\r\n",
                "> GEXT a\033[4D\033[P\r\n",
                "> GET 漢\b\b\033[Ka\r\n",
                "> GE\r> GET a\nclear\033[H\033[2J",
                "> \r\033[0K> GET\033[0;90;49m key\033[0m\r\033[5C\r\033[0K> GET a\r\033[7C\r\n",
                "> GET\033[H\033[2J> GET a\r\n",
                "\033[?1049h\033[Han editor\r\n\033[?1049l> GET a\r\n",
                HEADER + "> \033[K\033[31C[2:52]\033[37DGET a\r\r\n\nScript done on 2025-01-01 10:00:09+00:00\n"
            })
    void showsTheLineAsItEndedUp(String output) {
        assertThat(shown(output)).containsExactly("> GET a");
    }

    @ParameterizedTest
    @ValueSource(strings = {HEADER, ""})
    void joinsALineThatWrappedWhetherOrNotTheLogStatesTheWidth(String header) {
        assertThat(shown(header + "\033[?2004hOK\r\n" + ROW + " \ryy\r\n")).containsExactly("OK", ROW + "yy");
        String up = "\r\033[0K\033[1A\r\033[0K";
        assertThat(shown(header + "OK\r\n" + ROW + "\n\r\r" + up + ROW + "y\r\033[1C" + up + ROW + "yy\r\033[2C\r\n"))
                .containsExactly("OK", ROW + "yy");
    }

    @Test
    void aLineWhoseHintStillShowsWasCancelled() {
        assertThat(shown("\r\033[0K> SET a\033[0;90;49m value\033[0m\r\033[7C\r\n"))
                .containsExactly("> SET a^C");
    }

    @Test
    void aLineFeedThatRedisCliTookAsTextEndsNoLine() {
        String hint = "\033[0;90;49m [NX|XX]\033[0m";
        String drafts = "\r\033[0K> SET a 1\n" + hint + "\r\033[10C\r\033[0K> SET a 1\nG" + hint + "\r\033[11C";

        assertThat(shown(drafts + "\r\n")).containsExactly("> SET a 1 G^C");
        assertThat(shown(drafts + "\r\033[0K> SET a 1\nGET\r\033[13C\r\n(nil)\r\n"))
                .containsExactly("> SET a 1 GET", "(nil)");
    }

    @Test
    void aCarriageReturnCanAlsoEndALine() {
        assertThat(shown("> GET a\r(nil)\r> GET b\r")).containsExactly("> GET a", "(nil)", "> GET b");
        assertThat(shown("> GET a\r(nil)\n> GET b\r\n")).containsExactly("> GET a", "(nil)", "> GET b");
    }

    private static List<String> shown(String output) {
        return Screen.linesOf(output).stream()
                .map(Block.Line::text)
                .filter(text -> !text.isEmpty())
                .toList();
    }
}
