package dev.understudy.spec.internal.importing.transcript;

import static dev.understudy.spec.internal.importing.page.PageFormat.ASCIIDOC;
import static dev.understudy.spec.internal.importing.page.PageFormat.COMMANDS;
import static dev.understudy.spec.internal.importing.page.PageFormat.HTML;
import static dev.understudy.spec.internal.importing.page.PageFormat.RST;
import static dev.understudy.spec.internal.importing.page.PageFormat.TEXT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.spec.internal.importing.CommandFilter;
import dev.understudy.spec.internal.importing.page.PageFormat;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TranscriptTest {
    private static final CommandLines LINES = commandLines();
    private static final String[] FRAGMENTS = {
        "\n",
        "\n",
        "\n",
        " ",
        " ",
        "    ",
        "\r",
        "\b",
        "\"",
        "'",
        "\\",
        "“",
        "”",
        "–",
        "é",
        "漢",
        "😀",
        "`",
        "$",
        "$(",
        "${",
        "$'",
        "(",
        ")",
        "{",
        "}",
        "[a",
        "]",
        "<",
        ">",
        "<<E",
        "|",
        "&&",
        ";",
        "#",
        "//",
        "=>",
        "-",
        "--",
        "=",
        "1",
        "1) ",
        "99999999999999999999",
        "...",
        "^C",
        "a",
        "a=",
        "key",
        "SET ",
        "GET ",
        "redis> ",
        "$ ",
        "a@b:~$ ",
        "PS C:\\> ",
        "redis-cli ",
        "-n ",
        "-x ",
        "-r ",
        "echo ",
        "printf ",
        "sh -c ",
        "do ",
        "OK",
        "(integer) ",
        "```",
        "----",
        "::",
        ".. code::",
        "[source]",
        "<pre>",
        "<div>",
        "{{< ",
        "\033",
        "\033[",
        "\033]",
        "\033[K",
        "\033[9A",
        "\033[400C",
        "\033[H",
        "\033[3;9H",
        "\033[J",
        "\033[P",
        "\033[9@",
        "\0337",
        "\0338",
        "\033[0;90;49m",
        "\033[0m"
    };

    private static CommandLines commandLines() {
        try (Target redis = BundledRedis.start()) {
            return new CommandLines(CommandFilter.catalogOf(redis));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "$ ",
                "% ",
                "# ",
                "> ",
                "$> ",
                "❯ ",
                "ann@box:~/src$ ",
                "root@4f2a:/data# ",
                "[ann@box src]$ ",
                "[root@box ~]#",
                "ann@box src % ",
                "box:src ann$ ",
                "bash-5.2$ ",
                "/data # ",
                "(.venv) ann@box:~$ ",
                "(.venv) $ ",
                "ann@box ~/src (main)> ",
                "➜  src git:(main) ✗ ",
                "➜  ~ ",
                "PS C:\\Users\\ann> ",
                "C:\\redis>",
                "┌──(ann㉿box)-[~]\n└─$ ",
                "~/src on main\n❯ ",
                "ann@box MINGW64 ~\n$ ",
                "[12:30:01] prod ▶ ",
                "$ sudo docker exec -it redis-cli ",
                "$ kubectl exec db-0 -- ",
                "$ REDISCLI_AUTH=x /opt/bin/",
                "\033]0;ann@box: ~\007\033[01;32mann@box\033[00m$ "
            })
    void aShellLineReadsTheSameAfterAnyPrompt(String prompt) {
        String session =
                prompt + "redis-cli RPUSH l \"a b\"\n(integer) 1\n" + prompt + "redis-cli lrange l 0 -1\n1) \"a b\"\n"
                        + prompt + "redis-cli -h db -p 7000 --tls -a secret LLEN l\n(integer) 1";
        for (PageFormat format : List.of(TEXT, COMMANDS)) {
            assertThat(read(format, session))
                    .containsExactly(
                            "RPUSH l \"a b\" => (integer) 1", "lrange l 0 -1 => 1) \"a b\"", "LLEN l => (integer) 1");
        }
    }

    @Test
    void otherProgramsAndTheirOutputAreNoCommands() {
        assertThat(read(TEXT, """
                        $ redis-cli SET a 1
                        OK
                        $ echo hello
                        hello
                        $ cat notes.txt
                        DEL a
                        # redis-cli FLUSHALL
                        $ redis-cli GET a | wc -c
                        2
                        """)).containsExactly("SET a 1 => OK", "GET a");
    }

    @Test
    void eachShellLineIsItsOwnConnection() {
        assertThat(entries(COMMANDS, """
                        $ redis-cli -n 2 SET k x
                        $ redis-cli SELECT 3
                        $ redis-cli MULTI; redis-cli EXEC
                        $ redis-cli EXISTS k
                        $ redis-cli
                        127.0.0.1:6379> SELECT 4
                        127.0.0.1:6379[4]> exit
                        $ redis-cli GET k
                        $ redis-cli
                        127.0.0.1:6379> TTL k
                        """).map(entry -> entry.client() + " " + entry.text()))
                .containsExactly(
                        "db2 SELECT 2",
                        "db2 SET k x",
                        "line2 SELECT 3",
                        "line3 MULTI",
                        "line3-2 EXEC",
                        "main EXISTS k",
                        "main SELECT 4",
                        "db0 GET k",
                        "line7 TTL k");
    }

    @Test
    void sharesOutTheRepliesOfALineWithSeveralCommands() {
        assertThat(read(COMMANDS, """
                        $ redis-cli SET a 1 >/dev/null && redis-cli KEYS '*'; redis-cli MGET a b
                        1) "a"
                        1) "1"
                        2) (nil)
                        $ redis-cli <<EOF
                        > INCR a
                        > GET a
                        > EOF
                        (integer) 2
                        "2"
                        $ redis-cli SET b \\
                        > 2
                        OK
                        """))
                .containsExactly(
                        "SET a 1",
                        "KEYS * => 1) \"a\"",
                        "MGET a b => 1) \"1\"\n2) (nil)",
                        "INCR a => (integer) 2",
                        "GET a => \"2\"",
                        "SET b 2 => OK");
    }

    @Test
    void readsAScriptWithoutPrompts() {
        assertThat(read(COMMANDS, """
                        #!/bin/sh
                        set -e
                        KEY=n
                        echo starting
                        echo "INCR $KEY" \\
                          | redis-cli
                        for i in 1 2 3; do
                          redis-cli INCR n
                        done
                        redis-cli GET "$KEY"  # => "4"
                        """))
                .containsExactly("INCR n", "INCR n: is part of a loop, a condition or a function", "GET n => \"4\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '¬', textBlock = """
            INCR a -> 6                        ¦ INCR a => 6
            INCR a   => (integer) 6            ¦ INCR a => (integer) 6
            INCR a → 6 (it was 5)              ¦ INCR a => 6
            INCR a #=> 6                       ¦ INCR a => 6
            INCR a # 6                         ¦ INCR a => 6
            INCR a  // Returns 6.              ¦ INCR a => 6
            INCR a  -- output: 6               ¦ INCR a => 6
            INCR a\\n# => 6                    ¦ INCR a => 6
            INCR a\\n=> 6                      ¦ INCR a => 6
            INCR a\\n# 2                       ¦ INCR a
            INCR a  # returns 1 if it is new   ¦ INCR a
            SETBIT a 0 1  # 10000000           ¦ SETBIT a 0 1
            GET a -> "x -> y"                  ¦ GET a => "x -> y"
            MGET a -> ["x"]                    ¦ MGET a => 1) "x"
            MGET a b -> 1) "x" 2) (nil)        ¦ MGET a b => 1) "x"\\n2) (nil)
            MGET a b\\n# 1) "x"\\n# 2) "y"     ¦ MGET a b => 1) "x"\\n2) "y"
            redis-cli SADD s m -> 1            ¦ SADD s m => 1
            > RPUSH l a -> b\\n(integer) 3     ¦ RPUSH l a -> b => (integer) 3
            BITFIELD k SET u8  #1 200          ¦ BITFIELD k SET u8  #1 200
            INCR a /* 6 */                     ¦ INCR a => 6
            INCR a (integer) 6                 ¦ INCR a => (integer) 6
            INCR a returns 6                   ¦ INCR a => 6
            db> SET k ❯ x                      ¦ SET k ❯ x
            DEL a ;                            ¦ DEL a
            SET a 1; GET a;                    ¦ SET a 1 & GET a
            > LRANGE l 0 –1\\n(integer) −1     ¦ LRANGE l 0 -1 => (integer) -1
            > ZCOUNT z –inf (–1                ¦ ZCOUNT z -inf (-1
            > XRANGE s — +                     ¦ XRANGE s - +
            > HSET h "a" “it’s” „b c“          ¦ HSET h "a" "it's" "b c"
            > SET k ‘{“a”: 1}’\\n“OK”          ¦ SET k '{"a": 1}' => "OK"
            > SET k "“a” – b"                  ¦ SET k "“a” – b"
            > SET k “a”\\n> GET k\\n"\\xe2\\x80" ¦ SET k “a” & GET k => "\\xe2\\x80"
            $ redis-cli –raw –n 0 GET “a b”    ¦ GET "a b"
            $ SET a 1                          ¦ SET a 1
            PS> redis-cli SET p C:\\tmp         ¦ SET p "C:\\\\tmp"
            $ redis-cli GET a         [10:15]  ¦ GET a
            $ redis-cli DEL a^C\\n$ redis-cli GET a ¦ GET a
            """)
    void readsALineAsItWasMeant(String typed, String meant) {
        assertThat(String.join(" & ", read(COMMANDS, typed.replace("\\n", "\n"))))
                .isEqualTo(meant.replace("\\n", "\n"));
    }

    @Test
    void joinsACommandThatItsAuthorWrapped() {
        assertThat(read(COMMANDS, """
                        > ZADD planets 1 "Mercury" 2 "Venus" 3 "Earth" 4 "Mars" 5
                          "Jupiter" 6 "Saturn"
                          (integer) 6
                        """))
                .singleElement()
                .asString()
                .endsWith("5 \"Jupiter\" 6 \"Saturn\" => (integer) 6");
    }

    @Test
    void proseThatStartsWithACommandsNameIsNone() {
        assertThat(read(TEXT, "SCAN 返回 游标，然后 继续\nredis-cli is the client for this."))
                .isEmpty();
        assertThat(read(HTML, "<p>EXPIRE k seconds</p><pre>TTL k</pre>")).containsExactly("TTL k");
    }

    @Test
    void readsReStructuredText() {
        String page = """
                Counting
                ========

                .. code-block:: python

                   get = 1

                .. note::

                   .. code-block:: redis
                      :linenos:

                      INCR a

                .. a comment
                   DEL a

                Then read it::

                    redis> GET a
                    "1"

                DEL is not needed.
                """;
        assertThat(read(RST, page)).containsExactly("INCR a", "GET a => \"1\"");
        assertThat(RST.blocksOf(page)).allMatch(block -> block.heading().equals("Counting"));
    }

    @Test
    void readsAsciiDoc() {
        assertThat(read(ASCIIDOC, """
                        == Counting
                        [source,java]
                        ----
                        GET x
                        ----
                        [source,console]
                        .A title
                        ----
                        redis> INCR a <1>
                        (integer) 1 # <2>
                        ----
                        <1> SET a 1
                        ////
                        redis> DEL a
                        ////
                        ....
                        GET a
                        ....

                         STRLEN a
                        """)).containsExactly("INCR a => (integer) 1", "GET a", "STRLEN a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '¬', textBlock = """
            127.0.0.1:6379[2]> GET a          ¦ GET a
            ann@box:~$ redis-cli SET a 'b c'  ¦ SET a "b c"
            $ redis-cli -n 2 GET a            ¦ $ redis-cli -n 2 GET a
            SET a > b                         ¦ SET a > b
            echo a                            ¦ echo a
            """)
    void stripsAPrompt(String line, String command) {
        assertThat(Prompt.strip(line)).isEqualTo(command);
    }

    @Property(seed = "1", tries = 600)
    void anyTextIsReadIntoCommandsThatCanBeSentOrSayWhyNot(@ForAll PageFormat format, @ForAll("pages") String page) {
        assertThat(entries(format, page)).allMatch(entry -> entry.flaw() != null || entry.command().length > 0);
        read(format, page);
    }

    @Provide
    Arbitrary<String> pages() {
        return Arbitraries.of(FRAGMENTS).list().ofMaxSize(60).map(parts -> String.join("", parts));
    }

    /** Work that grew with the square of these sizes would take minutes. */
    @ParameterizedTest(name = "{index}")
    @MethodSource("repetitions")
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void workGrowsWithTheSizeOfThePage(String start, String unit) {
        String page = start + unit.repeat(300_000 / unit.length()) + "\n\n127.0.0.1:6379> PING\n";
        assertThat(read(COMMANDS, page)).last().isEqualTo("PING");
    }

    static Stream<String[]> repetitions() {
        return Stream.of(
                new String[] {"SET a", " [a"},
                new String[] {"> SET a", " “"},
                new String[] {"> GET a\n", "1) "},
                new String[] {"$ redis-cli SET a ", "$("},
                new String[] {"$ ", "redis-cli GET a; "},
                new String[] {"", "\033]0;"},
                new String[] {"", "a\033[9@\r"});
    }

    /** Each command with its flaw, or with the reply that is shown. */
    private static List<String> read(PageFormat format, String page) {
        return entries(format, page)
                .map(entry -> {
                    Reply claim = CliOutput.read(entry.output());
                    String shown = claim == null ? "" : " => " + CliPrinter.print(claim);
                    return entry.text() + (entry.flaw() == null ? shown : ": " + entry.flaw());
                })
                .toList();
    }

    private static Stream<Example.Entry> entries(PageFormat format, String page) {
        return format.blocksOf(page).stream()
                .flatMap(block -> Transcript.examplesOf(block, LINES).stream())
                .flatMap(example -> example.entries().stream());
    }
}
