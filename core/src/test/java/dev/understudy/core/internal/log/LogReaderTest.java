package dev.understudy.core.internal.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogReaderTest {
    private static final String RECORD = """
            {"version":1,"id":7,"time":"2026-01-02T03:04:05Z","name":"GET","kind":"value","detail":"","database":0,\
            "protocol":3,"command":"GET k","keys":["k"],"primary":{"map":[{"bulk":"a"},{"verbatim":["txt","b"]}]},\
            "shadow":{"attributed":[{"map":[]},{"set":[{"null":"bulk"},{"integer":1},{"boolean":true}]}]},\
            "queued":[],"history":["SET k v"],"state":[],"truncated":false,"redacted":false}""";

    /** The record with one token after its version replaced, or cut short there. */
    @Provide
    Arbitrary<String> damaged() {
        List<MatchResult> tokens = Pattern.compile("\"[^\"]*\"|\\[]|\\w+|.")
                .matcher(RECORD)
                .results()
                .skip(4)
                .toList();
        Arbitrary<String> others = Arbitraries.of(
                "",
                "null",
                "true",
                "-1",
                "1e999",
                "99999999999999999999",
                "\"\"",
                "\"\\\"\"",
                "\"\\\\\"",
                "[]",
                "[1]",
                "{}",
                "\"map\"",
                "\"verbatim\"",
                "\"attributed\"",
                "\"array\"",
                "\0");
        return Arbitraries.of(tokens)
                .flatMap(token -> others.map(other -> RECORD.substring(0, token.start())
                        + other
                        + (other.equals("\0") ? "" : RECORD.substring(token.end()))));
    }

    @Property(seed = "14", tries = 600)
    void aDamagedRecordCostsOnlyItsOwnLine(@ForAll("damaged") String damaged) throws IOException {
        List<String> lines = read((RECORD + "\n" + damaged + "\n" + RECORD).getBytes(UTF_8));

        assertThat(lines).hasSize(3).startsWith("1 found 7").endsWith("3 found 7");
    }

    @Property(seed = "14", tries = 200)
    void anyBytesAreRefusedOrYieldNoRecord(@ForAll byte[] bytes) throws IOException {
        try {
            assertThat(read(bytes)).noneMatch(line -> line.contains("found"));
        } catch (CannotRunException refusal) {
            assertThat(refusal).hasMessageMatching("(?s).*(not a mismatch log|cannot read).*");
        }
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void workGrowsWithTheSize() throws IOException {
        String log = String.join(
                "\n",
                RECORD.replace("\"SET k v\"", "\"A\",".repeat(300_000) + "\"A\""),
                RECORD.replace("GET k", "GET" + " k".repeat(500_000)),
                RECORD.replace("{\"integer\":1}", "{\"array\":[".repeat(100_000) + "]}".repeat(100_000)),
                RECORD.replace("\"id\":7", "\"id\":" + "7".repeat(1_000_000)),
                "\n".repeat(500_000) + RECORD);

        assertThat(read(log.getBytes(UTF_8)))
                .containsExactly("1 found 7", "2 found 7", "3 damaged", "4 damaged", "500005 found 7");
        assertThatThrownBy(() -> read("{".repeat(LogReader.MAX_LINE_CHARS + 1).getBytes(UTF_8)))
                .hasMessageContaining("the line has more than");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-32LE,true", "UTF-16LE,false", "UTF-16BE,false"})
    void readsALogHoweverItWasSaved(String charset, boolean mark) throws IOException {
        for (String newline : List.of("\n", "\r\n", "\r")) {
            String log = (mark ? "\ufeff" : "") + RECORD + newline + RECORD + newline;

            assertThat(read(log.getBytes(Charset.forName(charset)))).containsExactly("1 found 7", "2 found 7");
        }
    }

    private static List<String> read(byte[] log) throws IOException {
        List<String> lines = new ArrayList<>();
        Path file = Files.write(Files.createTempFile("mismatches", ".jsonl"), log);
        try {
            LogReader.read(file, new LogReader.Listener() {
                @Override
                public void found(long line, Finding finding) {
                    lines.add(line + " found " + finding.id());
                }

                @Override
                public void damaged(long line, String why) {
                    lines.add(line + " damaged");
                }
            });
        } finally {
            Files.delete(file);
        }
        return lines;
    }
}
