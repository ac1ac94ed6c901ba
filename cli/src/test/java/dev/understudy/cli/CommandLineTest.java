package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How flags are read and explained. No command here gets as far as a server. */
class CommandLineTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(textBlock = """
            check, --timeout,           5,        5000
            check, --timeout,           0.25,     250
            check, --timeout,           500ms,    500
            check, --timeout,           2 Min,    120000
            fuzz,  --time,              1h30m,    5400000
            fuzz,  --time,              1.5s,     1500
            proxy, --shadow-timeout-ms, 5,        5
            proxy, --shadow-timeout-ms, 5s,       5000
            proxy, --order-wait-ms,     0,        0
            """)
    void aTimeTakesAUnitAndABareNumberKeepsItsOwn(String command, String flag, String time, long millis) {
        Duration read = Understudy.commandLine()
                .parseArgs(command, flag, time)
                .subcommand()
                .matchedOptionValue(flag, Duration.ofDays(1));

        assertThat(read).isEqualTo(Duration.ofMillis(millis));
    }

    @ParameterizedTest
    @CsvSource({"fuzz, --time, 30", "check, --timeout, 5x", "check, --timeout, 1m30", "proxy, --order-wait-ms, 0.5"})
    void aTimeThatCouldMeanTwoThingsIsRefused(String command, String flag, String time) {
        assertThat(Observed.run(2, command, flag, time)).contains(flag, "is not a time such as 500ms");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileHoldsFlagsAsAShellScriptWould(String charset) throws IOException {
        Path more = Files.writeString(folder.resolve("more"), "--redact @" + folder.resolve("more"));
        Path file = Files.writeString(folder.resolve("flags"), """
                \ufeff# The candidate's flags\r
                --primary redis://:a#b@cache \\\r
                \t–log\u00a0"my größe.jsonl"   # rotated\r
                --ignore-key='a b' --ca-cert C:\\certs\\ca.pem @%s\r
                """.formatted(more), Charset.forName(charset));

        assertThat(FlagsFile.expand("proxy", "@" + file, "@@kept", "@no-such-file"))
                .containsExactly(
                        "proxy",
                        "--primary",
                        "redis://:a#b@cache",
                        "--log",
                        "my größe.jsonl",
                        "--ignore-key=a b",
                        "--ca-cert",
                        "C:\\certs\\ca.pem",
                        "--redact",
                        "@kept",
                        "@no-such-file");
    }

    @Test
    void aFaultInAFileOfFlagsIsNamedWithItsLine() throws IOException {
        Path file = Files.writeString(folder.resolve("flags"), "--redact\n--log 'a\n");

        assertThat(Observed.run(2, "proxy", "@" + file)).contains("flags:2: a ' quote is never closed");
        assertThat(Observed.run(2, "proxy", "@" + file + "x")).contains("there is no such file");
    }

    @Test
    void everyCommandShowsExamplesThatItAccepts() {
        for (String command : Understudy.commandLine().getSubcommands().keySet()) {
            List<String> examples = Observed.run(0, "help", command)
                    .lines()
                    .filter(line -> line.matches("  (source <\\()?understudy .*"))
                    .toList();

            assertThat(examples.isEmpty()).as("%s lacks examples", command).isEqualTo(command.equals("help"));
            for (String example : examples) {
                String[] words = Stream.of(CliQuoting.split(example.replaceAll("^.*?understudy | [<@].*|\\)$", "")))
                        .map(Ascii::text)
                        .toArray(String[]::new);
                assertThat(Understudy.commandLine()
                                .parseArgs(words)
                                .subcommand()
                                .commandSpec()
                                .name())
                        .isEqualTo(command);
            }
        }
    }

    @Test
    void bashCompletesCommandsFlagsAndTargets() throws Exception {
        Path script = Files.writeString(folder.resolve("completion.sh"), Observed.run(0, "completion") + """
                tab() {
                  COMP_WORDS=(understudy "$@"); COMP_CWORD=$#; COMP_LINE="understudy $*"
                  _complete_understudy; echo "${COMPREPLY[*]}"
                }
                tab che; tab proxy --order; tab check --target bun
                """);
        Process bash = new ProcessBuilder("bash", script.toString()).start();

        assertThat(bash.inputReader().lines()).containsExactly("check", "--order-wait-ms", "bundled");
    }
}
