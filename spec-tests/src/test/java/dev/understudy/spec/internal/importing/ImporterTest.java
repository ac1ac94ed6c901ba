package dev.understudy.spec.internal.importing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.FixtureFolder;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.importing.page.Page;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImporterTest {
    private static final Target REDIS = BundledRedis.start();

    @TempDir
    Path folder;

    private final StringWriter report = new StringWriter();

    @AfterAll
    static void stop() {
        REDIS.close();
    }

    @Test
    void recordsTheRealReplyAndKeepsAWrongClaim() throws IOException {
        Path fixture = importFile("strlen.md", """
                ## Syntax
                ```
                STRLEN key
                ```
                ## Counting `bytes`
                > Get the length first.
                ```shell
                acme> SET word "a # b"  # five bytes, isn't it
                OK
                acme> STRLEN word
                (integer) 4
                ```
                """.getBytes(UTF_8));
        assertThat(fixture).hasContent("""
                title: strlen
                source: strlen.md
                cases:
                  - name: Counting bytes
                    steps:
                      - run: 'SET word "a # b"'
                        status: OK
                      - run: STRLEN word
                        reply: 5
                        documented: {reply: 4}
                """);
        assertThat(report.toString())
                .contains("strlen.md:10: STRLEN word", "2 steps in 1 fixture, 0 skipped. 1 erratum");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "> ",
                "redis>",
                "127.0.0.1:7379> ",
                "redis 10.0.0.1:6379> ",
                "[::1]:6379> ",
                "acme$> ",
                "db:1(TX)> ",
                "redis /run/redis.sock> ",
                "$ acme-cli -p 7000 "
            })
    void understandsAnyPrompt(String prompt) throws IOException {
        assertThat(commandsOf("p.txt", "Some words.\n" + prompt + "echo 1\n(integer) 2\nMore words."))
                .containsExactly("echo 1");
        assertThat(errata()).hasSize(1);
    }

    @Test
    void followsDatabasesAndTerminals() throws IOException {
        assertThat(importFile(
                        "p.md",
                        fenced("a:1[3]> SET k v\nb:1> EXISTS k\n(integer) 0").getBytes(UTF_8)))
                .content()
                .containsSubsequence("run: SELECT 3", "run: SET k v", "run: EXISTS k", "client: client2", "reply: 0");
    }

    @Test
    void tellsCommandsFromSyntaxAndProseInPlainText() throws IOException {
        assertThat(commandsOf("p.txt", """
                        GETRANGE

                        GETRANGE key start end
                        ACL categories
                        Get started
                        SET is the command to use here.
                        SET key value [NX | XX]
                        Examples

                        SET fruit pear
                        getrange fruit 0 1

                        SET Command Options
                        """)).containsExactly("SET fruit pear", "getrange fruit 0 1");
        assertThat(report.toString()).contains("0 skipped");
    }

    @Test
    void readsHighlightedHtmlWithItsSourceLines() throws IOException {
        assertThat(commandsOf("p.html", """
                        <nav><p>DEL everything 1</p></nav><h2>Tags<a>#</a></h2>
                        <pre class="language-python">get = 1</pre>
                        <pre><code><div><span>db&gt;</span>&nbsp;ECHO "a&amp;b"</div><div>"a&amp;b"</div>
                        <span>db&gt; ECHO x<br></span><span>"y"</span></code><button>Copy</button></pre>
                        """)).containsExactly("ECHO \"a&b\"", "ECHO x");
        assertThat(errata()).singleElement().asString().endsWith("p.html:4: ECHO x");
    }

    @Test
    void readsTheOtherWaysThatMarkdownMarksCode() throws IOException {
        assertThat(commandsOf("p.mdx", """
                        <Tab>
                            ~~~bash title="x"
                            ECHO 1
                            ~~~
                        </Tab>

                        > ```
                        > ECHO 2
                        > ```

                            ECHO 3

                        {{% redis-cli %}}
                        EVAL "return
                          4" \\
                          0
                        {{% /redis-cli %}}
                        <pre>ECHO 5</pre>
                        """))
                .containsExactly("ECHO 1", "ECHO 2", "ECHO 3", "EVAL \"return\\n4\" 0", "ECHO 5");
    }

    @Test
    void buildsOnAnEarlierBlockOnlyWhereThePageDoes() throws IOException {
        String page = fenced("> RPUSH l a b\n(integer) 2")
                + fenced("> LLEN l\n(integer) 2")
                + fenced("> RPUSH l c\n(integer) 1")
                + fenced("LPOP l");
        assertThat(commandsOf("p.md", page))
                .containsExactly("RPUSH l a b", "RPUSH l a b", "LLEN l", "RPUSH l c", "RPUSH l c", "LPOP l");
        assertThat(report.toString()).contains("4 steps", "0 errata, 0 unjudged");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "> TIME\n1) \"1600000000\"\n2) \"5\"",
                "> SADD s 1 2\n> SMEMBERS s\n1) \"2\"\n2) \"1\"",
                "> SADD s a b c\n> SPOP s\n\"b\"\n> SISMEMBER s b\n(integer) 0",
                "> SET k v EX 100\n> TTL k\n(integer) 42\n> GET k\n(nil)",
                "> SET k v\n> EXPIREAT k 1600000000\n> EXISTS k\n(integer) 1",
                "> XADD s * a 1\n\"15-0\"\n> XRANGE s - +\n1) 1) 15-0\n   2) 1) a\n      2) 1",
                "> HSET h f v\n1\n> HGETALL h\n1# \"f\" => \"v\"",
                "> LRANGE unseen 0 -1\n1) \"a\"",
                "> ACME.SET k 1\n> INCR k\n(integer) 2\n> GET k\n\"2\"",
                "> SCRIPT LOAD \"return 1\"\n\"<sha>\"",
                "> ZINCRBY z 0.1 m\n\"0.1\"",
                "> PUBLISH news hi\n(integer) 3",
                "redis> SET k v\nredis> MOVE k 1\nredis> SELECT 1\nredis:1> EXISTS k\n(integer) 1",
                "> LRANGE unseen 0 -1\n1) \"a\"\n> LTRIM unseen 0 0\nOK\n> LLEN unseen\n(integer) 1",
                "> SADD s a b\n> ACME.DROP s a\n```\n```\n> SCARD s\n(integer) 1",
                "> RPUSH l a\n```\n```\n> LRANGE l 0 -1\n1) \"a\"\n2) \"added\"",
                "> PFMERGE dest unseen\nOK\n> PFCOUNT dest\n(integer) 2",
                "$ redis-cli RPUSH l 5\n$ redis-cli --raw LRANGE l 0 -1\n5",
                "APPEND k ab  # \"ab\"",
                "> FUNCTION RESTORE ofAnotherVersion\nOK\n> FUNCTION LIST\n1) \"lib\"",
                "> LLEN l\nOK 0\n> LRANGE l 0 -1\nOK",
                "> RPUSH l a\n```\n```\n> BLPOP l 5\n(nil)"
            })
    void aReplyThatMayBeRightIsNoErratum(String transcript) throws IOException {
        assertThat(importFile("p.md", fenced(transcript).getBytes(UTF_8)))
                .content()
                .doesNotContain("documented");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "> SADD s 1 2\n> SMEMBERS s\n1) \"2\"\n2) \"3\"",
                "> RPUSH l 1 2\n> LRANGE l 0 -1\n1) \"2\"\n2) \"1\"",
                "> SADD s a b\n> SRANDMEMBER s\n\"c\"",
                "> SET k v\n> TTL k\n(integer) 10",
                "> SET k 1\n> GET k\n(integer) 1",
                "> HSET h f v\nOK",
                "> RPUSH l a\n```\n```\n> RPUSH m b\n```\n```\n> LRANGE l 0 -1\n1) \"a\"\n2) \"a\"",
                "> RPUSH l a\n> LRANGE l 0 -1\n1) \"a\"\n2) \"added\"",
                "> SADD s a\n> SUNIONSTORE dest s\n> SCARD dest\n(integer) 2",
                "$ redis-cli RPUSH l 5\n$ redis-cli --raw LRANGE l 0 -1\n6",
                "SET n 5\nINCR n  # 2",
                "SADD s m\nSADD s m -> 1",
                "> LPOP missing\n(empty array)",
                "> SET k ab\n> APPEND k c\n(integer) 4\n> STRLEN k\n(integer) 4"
            })
    void aReplyThatCannotBeRightIsOneErratum(String transcript) throws IOException {
        importFile("p.md", fenced(transcript).getBytes(UTF_8));
        assertThat(errata()).hasSize(1);
    }

    @Test
    void keepsTheEarlierDataThatAWrongReplyRestsOn() throws IOException {
        importFile(
                "p.md",
                (fenced("> PFADD a x y")
                                + fenced("> PFADD b z\n(integer) 1\n> PFMERGE b a\nOK\n> PFCOUNT b\n(integer) 2"))
                        .getBytes(UTF_8));
        assertThat(report.toString()).contains("real       (integer) 3");
    }

    @Test
    void buildsOnSeveralEarlierExamplesAndLeavesOutTheOthers() throws IOException {
        String page = fenced("> SADD a 1")
                + fenced("> SADD other 1")
                + fenced("> SADD b 2")
                + fenced("> SUNIONSTORE c a b\n(integer) 2");
        assertThat(commandsOf("p.md", page)).endsWith("SADD b 2", "SADD a 1", "SADD b 2", "SUNIONSTORE c a b");
    }

    @Test
    void pointsOutAnErrorThatThePageDoesNotShow() throws IOException {
        importFile("p.md", fenced("$ redis-cli BITFIELD k SET u8 #1 200").getBytes(UTF_8));
        assertThat(report.toString())
                .contains("p.md:2: BITFIELD k SET u8: recorded, though the page shows no error: ERR syntax error");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r\n", "\n", "\r"})
    void readsAWebArchive(String newline) throws IOException {
        assertThat(commandsOf("p.mhtml", """
                        MIME-Version: 1.0
                        Content-Type: multipart/related;
                         boundary="b"

                        --b
                        Content-Type: text/html; charset=windows-1252
                        Content-Transfer-Encoding: quoted-printable

                        <pre class=3D"x">redis&gt; SET k =93a=3D=
                        b=94</pre>
                        --b--
                        """.replace("\n", newline))).containsExactly("SET k \"a=b\"");
    }

    @Test
    void readsALogThatHoldsHalfACharacter() throws IOException {
        String log = "db:1> \r\033[0Kdb:1> ECHO \303\r\033[0Kdb:1> ECHO \303\251\r\n";
        assertThat(importFile("typescript", log.getBytes(ISO_8859_1)))
                .content(UTF_8)
                .contains("ECHO é");
    }

    @Test
    void namesEachFileInAFolderThatYieldsNothing() throws IOException {
        Path pages = Files.createDirectory(folder.resolve("pages"));
        Files.writeString(pages.resolve("a.rst"), "Try::\n\n  PING");
        Files.writeString(pages.resolve("b.adoc"), "[source,java]\n----\njedis.ping();\n----");
        Files.writeString(pages.resolve("c.html"), "<script>draw()</script>");
        Files.writeString(pages.resolve("d.txt"), "redis> SHUTDOWN");
        Files.writeString(pages.resolve("e.md"), "é", ISO_8859_1);
        Files.writeString(pages.resolve("f.docx"), "");
        Importer.run(
                Page.readAll(List.of(pages)), REDIS, new FixtureFolder(folder.resolve("out")), new PrintWriter(report));
        assertThat(report.toString())
                .containsSubsequence(
                        "a.yaml (1 case)",
                        "b.adoc: its code is all marked as some language other",
                        "c.html: has no text",
                        "d.txt: every command in it was skipped",
                        "e.md:1: not valid UTF-8",
                        "f.docx: is not named like a page");
    }

    @Test
    void followsAnIdThatTheServerMadeUp() throws IOException {
        String page = fenced("> XADD s * a 1\n\"1600000000000-0\"\n> XDEL s 1600000000000-0\n(integer) 1");
        assertThat(importFile("p.md", page.getBytes(UTF_8)))
                .content()
                .containsSubsequence("save: id1", "XDEL s $id1", "reply: 1");
    }

    @Test
    void listsWhatItDoesNotRun() throws IOException {
        assertThat(commandsOf("p.md", fenced("""
                        > SHUTDOWN NOSAVE
                        > CONFIG SET maxmemory 1
                        > REPLICAOF NO ONE
                        > BLPOP q 0
                        > GET <your key>
                        > GET "open
                        > ACME.GET k
                        > AUTH hunter2
                        > RPUSH q a
                        > BLPOP q 0"""))).containsExactly("RPUSH q a", "BLPOP q 0");
        assertThat(report.toString())
                .contains(
                        "p.md:2: SHUTDOWN NOSAVE: administers the server",
                        "p.md:5: BLPOP q 0: would block for ever",
                        "p.md:6: GET <your key>: has a placeholder",
                        "p.md:7: GET \"open: cannot be read",
                        "p.md:8: ACME.GET k: is unknown to Redis",
                        "8 skipped")
                .doesNotContain("hunter2");
    }

    @Test
    void aPageReadsTheSameHoweverItWasSaved() throws IOException {
        String page = "Example\nredis> SET k \"é b\"\nOK\nredis> STRLEN k\n(integer) 3\n";
        Path clean = importFile("p.txt", page.getBytes(UTF_8));
        for (byte[] saved : List.of(
                ("\ufeff" + page).getBytes(UTF_8),
                page.replace("\n", "\r\n").getBytes(UTF_16),
                page.replace("\n", "\n\n").getBytes(UTF_8),
                page.replace(' ', '\u00a0').getBytes(UTF_8),
                page.replace("\"é b\"", "“é b”").getBytes(UTF_8))) {
            assertThat(importFile("p.txt", saved)).isEqualTo(clean);
        }
        assertThatThrownBy(() -> importFile("p.txt", page.getBytes(ISO_8859_1)))
                .hasMessageContaining("p.txt:2: not valid UTF-8");
        assertThat(importFile("p.html", ("<meta charset=latin1><pre>" + page).getBytes(ISO_8859_1)))
                .content(UTF_8)
                .contains("é b");
    }

    @Test
    void neverReplacesAFile() throws IOException {
        Path mine =
                Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("p.yaml"), "# mine");
        assertThat(importFile("p.txt", "redis> PING".getBytes(UTF_8))).hasFileName("p-2.yaml");
        assertThat(mine).hasContent("# mine");
    }

    @Test
    void refusesAPageWithoutExamples() {
        assertThatThrownBy(() -> commandsOf("p.txt", "Only words.")).hasMessageContaining("found no command example");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void whatANewerReferenceRecordsRequiresIt() throws IOException {
        Path page = Files.writeString(folder.resolve("p.md"), fenced("redis> HTTL nokey FIELDS 1 f"));
        try (Target newer = TargetSpec.parse("engine:redis-7.4").start()) {
            Importer.run(
                    Page.readAll(List.of(page)),
                    newer,
                    new FixtureFolder(folder.resolve("out")),
                    new PrintWriter(report));
        }
        assertThat(folder.resolve("out/p.yaml")).content().contains("requires: redis >= 7.4");
    }

    private static String fenced(String transcript) {
        return "```\n" + transcript + "\n```\n";
    }

    private List<String> errata() {
        return report.toString()
                .lines()
                .filter(line -> line.startsWith("erratum"))
                .toList();
    }

    private List<String> commandsOf(String name, String page) throws IOException {
        return FixtureReader.read(importFile(name, page.getBytes(UTF_8))).cases().stream()
                .flatMap(each -> each.steps().stream())
                .map(step -> ((Action.Run) step.action()).line())
                .toList();
    }

    /** Returns the fixture that the report names. */
    private Path importFile(String name, byte[] page) throws IOException {
        report.getBuffer().setLength(0);
        List<Page> pages = Page.readAll(List.of(Files.write(folder.resolve(name), page)));
        Importer.run(pages, REDIS, new FixtureFolder(folder.resolve("out")), new PrintWriter(report));
        return Path.of(report.toString().replaceFirst("(?s).*wrote +(.*?\\.yaml) .*", "$1"));
    }
}
