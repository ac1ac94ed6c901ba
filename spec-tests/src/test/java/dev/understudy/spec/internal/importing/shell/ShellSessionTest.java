package dev.understudy.spec.internal.importing.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.CliQuoting;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShellSessionTest {
    private record Quoted(String value, String written) {}

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '¬', textBlock = """
            redis-cli SET a\\ b 'c'"d"e ""                    ¦ SET "a b" cde ""
            redis-cli SET k "\\x41\\$\\"" '\\n'               ¦ SET k "\\\\x41$\\"" "\\\\n"
            redis-cli SET k $'\\x41\\t\\101\\'\\0cut'         ¦ SET k "A\\tA'"
            redis-cli BITFIELD k GET u8 #1                    ¦ BITFIELD k GET u8
            redis-cli XREAD STREAMS s $ {tag}:k a#b           ¦ XREAD STREAMS s $ {tag}:k a#b
            redis-cli RPUSH l a 2>&1 b >out 3 >>log           ¦ RPUSH l a b 3
            redis-cli GET a | grep x; redis-cli GET b &       ¦ GET a; GET b
            K=a; export V="b c" && redis-cli SET ${K}1 "$V"   ¦ SET a1 "b c"
            redis-cli -u redis://u:pw@db/3 -r 2 INCR n        ¦ [3] INCR n; INCR n
            redis-cli -h "$HOST" -p <port> GET a              ¦ GET a
            echo hi | redis-cli -x SET k                      ¦ SET k "hi\\n"
            echo -n hi | docker exec -i db redis-cli -X v HSET h v 1 ¦ HSET h hi 1
            echo -e 'SET a "1 2"\\nGET a' | redis-cli         ¦ SET a "1 2"; GET a
            printf 'SADD s %s\\r\\n' a b | redis-cli --pipe   ¦ SADD s a; SADD s b
            redis-cli <<< "GET a"                             ¦ GET a
            K=a; cat <<E | redis-cli⏎GET $K⏎E                 ¦ GET a
            redis-cli <<'E'⏎GET $K⏎E                          ¦ GET $K
            redis-cli EVAL 'return⏎1' \\⏎0 &&⏎redis-cli PING  ¦ EVAL "return\\n1" 0; PING
            redis-cli --quoted-input GET '"\\x00"'            ¦ GET "\\x00"
            docker exec db sh -c 'redis-cli GET "a b"'        ¦ GET "a b"
            kubectl run redis-cli --image=redis -- redis-cli PING ¦ PING
            echo redis-cli GET a; which redis-cli             ¦ ¬¬
            """)
    void followsTheShellsRules(String line, String sent) {
        List<Invocation> runs = runsOf(line.replace('⏎', '\n'), Shell.POSIX);
        assertThat(runs).allMatch(run -> run.flaw() == null);
        assertThat(runs.stream()
                        .map(run -> (run.database().equals("0") ? "" : "[" + run.database() + "] ")
                                + String.join("; ", run.commands()))
                        .collect(Collectors.joining("; ")))
                .isEqualTo(sent);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '¬', textBlock = """
            POSIX ¦ redis-cli -a secret GET "$KEY"            ¦ variable whose value
            POSIX ¦ K=a redis-cli GET $K                      ¦ variable whose value
            POSIX ¦ K=$(date); redis-cli GET $K               ¦ variable whose value
            POSIX ¦ redis-cli -n $DB GET a                    ¦ variable whose value
            POSIX ¦ redis-cli SET t `date +%s`                ¦ output of another command
            POSIX ¦ ./generate | redis-cli                    ¦ output of another command
            POSIX ¦ redis-cli -x SET k < photo.jpg            ¦ reads a file
            POSIX ¦ redis-cli SADD s {1..5}                   ¦ braces
            POSIX ¦ redis-cli XTRIM s MAXLEN ~ 5              ¦ ~
            POSIX ¦ redis-cli ZCOUNT z (1 5                   ¦ bracket
            POSIX ¦ redis-cli GET <key>                       ¦ placeholder
            POSIX ¦ redis-cli -a secret GET "a                ¦ never closed
            POSIX ¦ echo 'GET a\\nGET b' | redis-cli          ¦ backslash
            POSIX ¦ redis-cli XREADGROUP GROUP g c STREAMS s > ¦ nothing follows
            POSIX ¦ ls || redis-cli DEL a                     ¦ runs only if
            POSIX ¦ while true; do redis-cli INCR n; done     ¦ loop
            POSIX ¦ ls | xargs redis-cli -a secret DEL        ¦ inside another command
            POSIX ¦ N=$(redis-cli -a secret INCR n)           ¦ inside another command
            POSIX ¦ redis-cli -r -1 INCR n                    ¦ repeated
            POSIX ¦ redis-cli --eval f.lua a                  ¦ option
            FISH ¦ redis-cli SET k a\\nb                      ¦ its own shell
            POWERSHELL ¦ redis-cli SET k '{"a":1}'            ¦ its own shell
            CMD ¦ redis-cli SET k %USERNAME%                  ¦ its own shell
            """)
    void saysWhyItCannotTellWhatIsSent(Shell shell, String line, String reason) {
        assertThat(runsOf(line, shell)).singleElement().satisfies(run -> {
            assertThat(run.flaw()).contains(reason);
            assertThat(run.commands()).isNotEmpty().noneMatch(command -> command.contains("secret"));
        });
    }

    @Test
    void anOpenQuoteReadsABoundedNumberOfLines() {
        int[] asked = {0};
        new ShellSession().read("redis-cli GET 'a", Shell.POSIX, index -> "line " + ++asked[0]);
        assertThat(asked[0]).isEqualTo(200);
    }

    @Property(seed = "1", tries = 200)
    void anArgumentSurvivesAnyMixOfQuoting(@ForAll("pieces") List<Quoted> pieces) {
        String written = pieces.stream().map(Quoted::written).collect(Collectors.joining());
        String value = pieces.stream().map(Quoted::value).collect(Collectors.joining());
        Invocation run = runsOf("redis-cli ECHO x" + written, Shell.POSIX).get(0);
        assertThat(run.flaw()).isNull();
        assertThat(new String(CliQuoting.split(run.commands().get(0))[1], StandardCharsets.UTF_8))
                .isEqualTo("x" + value);
    }

    @Provide
    Arbitrary<List<Quoted>> pieces() {
        Arbitrary<String> values =
                Arbitraries.strings().withChars("a é'\"\\$`#;|&<>(){},~*").ofMaxLength(5);
        return Combinators.combine(values, Arbitraries.integers().between(0, 3))
                .as((value, style) -> new Quoted(
                        value,
                        switch (style) {
                            case 0 -> "'" + value.replace("'", "'\\''") + "'";
                            case 1 -> "\"" + value.replaceAll("[\"\\\\$`]", "\\\\$0") + "\"";
                            case 2 -> "$'" + value.replaceAll("['\\\\]", "\\\\$0") + "'";
                            default -> value.replaceAll("\\p{Punct}| ", "\\\\$0");
                        }))
                .list()
                .ofMaxSize(5);
    }

    private static List<Invocation> runsOf(String text, Shell shell) {
        List<String> lines = Stream.of(text.split("\n", -1)).toList();
        return new ShellSession()
                        .read(lines.get(0), shell, index -> index + 1 < lines.size() ? lines.get(index + 1) : null)
                        .runs()
                        .stream()
                        .map(ShellSession.Run::invocation)
                        .toList();
    }
}
