package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, copied away from the project and run as a terminal would run it. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class JarIT {
    /** Java can neither start a process group nor undo the deafness to SIGINT that a background build passes on. */
    private static final List<String> AS_A_FOREGROUND_JOB =
            List.of("perl", "-e", "setpgrp; $SIG{INT} = 'DEFAULT'; exec @ARGV", "--");

    @TempDir
    static Path elsewhere;

    @TempDir
    Path workingFolder;

    @TempDir
    Path temporaryFolder;

    private Process process;

    @BeforeAll
    static void copyTheJar() throws IOException {
        Files.copy(Path.of("target/understudy.jar"), elsewhere.resolve("a copy.jar"));
    }

    @AfterEach
    void endTheProcess() {
        process.destroyForcibly();
    }

    @Test
    void knowsItsVersion() throws Exception {
        start(List.of(), "--version");

        assertThat(remainingOutput()).matches("understudy [0-9]+\\.[0-9]+\\.[0-9]+\\S*\\R");
        assertThat(process.waitFor()).isZero();
    }

    @Test
    void checksItsPackedFixturesWithNoWarningAndNoLitter() throws Exception {
        start(List.of(), "check", "--reference", "bundled", "--command", "BITPOS");

        assertThat(remainingOutput())
                .containsPattern("Understudy [0-9.]+ \\(engine, dialect redis-7.0\\)")
                .contains("Redis 7.0.15 (bundled)")
                .containsPattern("[1-9][0-9]* passed");
        assertThat(process.waitFor()).isZero();
        assertThat(Files.readAllLines(errors())).allMatch(line -> line.endsWith(" cases done"));
        assertThat(workingFolder).isEmptyDirectory();
        assertOnlyLuaIsLeft();
    }

    @Test
    void goesByTheRecordedRepliesWhereNoRedisCanRun() throws Exception {
        temporaryFolder = Files.createFile(workingFolder.resolve("not a folder"));
        start(List.of("env", "DOCKER_HOST=unix://" + workingFolder.resolve("absent")), "check", "--command", "BITPOS");

        assertThat(remainingOutput()).contains("no real Redis can run here").containsPattern("[1-9][0-9]* passed");
        assertThat(process.waitFor()).isZero();
    }

    @Test
    void ctrlCStopsACheckQuietlyAndLeavesNothing() throws Exception {
        Files.writeString(workingFolder.resolve("slow.yaml"), """
                title: Slow
                cases:
                  - name: waits for ever
                    steps:
                      - run: BLPOP nothing 0
                        reply: null
                """);
        start(AS_A_FOREGROUND_JOB, "check", "slow.yaml", "--reference", "bundled", "--timeout", "3600");
        awaitLine("(bundled)");

        assertThat(pressCtrlC()).isBlank();
        // The JVM's own 130 if the signal comes before the first case has begun.
        assertThat(process.exitValue()).isIn(ExitStatus.COULD_NOT_RUN, 130);
    }

    @Test
    void ctrlCEndsTheProxyWithItsSummaryAndLeavesNothing() throws Exception {
        start(AS_A_FOREGROUND_JOB, "proxy", "--primary", "bundled", "--port", "0", "--admin-port", "0");
        awaitLine("Listening");

        assertThat(pressCtrlC()).contains("mismatched");
        assertThat(process.exitValue()).isZero();
    }

    /** The Lua binding keeps one copy of its library in the temporary folder, for all runs. */
    private void assertOnlyLuaIsLeft() {
        assertThat(temporaryFolder.toFile().list()).allMatch(name -> name.startsWith("libgdx"));
    }

    /** Returns what is printed afterwards. */
    private String pressCtrlC() throws Exception {
        List<ProcessHandle> started = process.descendants().toList();
        assertThat(started).isNotEmpty();
        for (ProcessHandle each : started) {
            assertThat(perl("exit(getpgrp(%d) == %d)".formatted(each.pid(), process.pid())))
                    .as("Ctrl-C must not reach %s", each.info())
                    .isZero();
        }

        assertThat(perl("kill '-INT', %d or die".formatted(process.pid()))).isZero();
        String output = remainingOutput();
        process.waitFor();

        assertThat(started).noneMatch(ProcessHandle::isAlive);
        assertOnlyLuaIsLeft();
        assertThat(errors()).isEmptyFile();
        return output;
    }

    private void start(List<String> wrapper, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(wrapper);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("-Djava.io.tmpdir=" + temporaryFolder);
        command.addAll(List.of("-jar", elsewhere.resolve("a copy.jar").toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command);
        // The JVM announces these on standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        // Perl warns of a locale that is not installed.
        builder.environment().put("PERL_BADLANG", "0");
        process = builder.directory(workingFolder.toFile())
                .redirectError(errors().toFile())
                .start();
    }

    private void awaitLine(String part) {
        assertThat(process.inputReader(UTF_8).lines().anyMatch(line -> line.contains(part)))
                .as("prints %s", part)
                .isTrue();
    }

    private String remainingOutput() throws IOException {
        StringWriter output = new StringWriter();
        process.inputReader(UTF_8).transferTo(output);
        return output.toString();
    }

    private static Path errors() {
        return elsewhere.resolve("stderr");
    }

    private static int perl(String program) throws Exception {
        return new ProcessBuilder("perl", "-e", program).start().waitFor();
    }
}
