package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The {@code understudy} script, in a small project whose Maven and Java only say how they were called. */
class LauncherTest {
    @TempDir
    Path folder;

    private final Map<String, String> environment = new HashMap<>();
    private Path project;
    private Path fixture;
    private Path link;

    private record Result(int status, List<String> out, String err) {}

    @BeforeEach
    void layOutAFreshClone() throws IOException {
        project = Files.createDirectories(folder.toRealPath().resolve("a clone"));
        fixture = Files.createFile(
                Files.createDirectories(project.resolve("fixtures/docs")).resolve("a.yaml"));
        Files.copy(Path.of("../understudy"), project.resolve("understudy"));
        script("bin/mvn", "echo compiling; touch cli/target/understudy.jar; exit ${BUILD_STATUS:-0}");
        script("jdk/bin/java", """
                if [ "$1" = -version ]; then echo "openjdk version \\"${VERSION:-17.0.2}\\"" >&2; exit; fi
                printf '%s\\n' "$@"; exit 1""");
        link = Files.createSymbolicLink(folder.resolve("bin/us"), Path.of("../a clone/understudy"));
        environment.put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
        environment.put("JAVA_HOME", folder.resolve("jdk").toString());
        age();
    }

    @Test
    void buildsThenPassesOnArgumentsAndStatus() throws Exception {
        environment.put("JAVA_OPTS", "-Xmx1g *");

        Result result = launch();

        assertThat(result.out())
                .containsExactly(
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Xmx1g",
                        "*",
                        "-jar",
                        jar().toString(),
                        "check",
                        "two words");
        assertThat(result.err()).contains("compiling");
        assertThat(result.status()).isEqualTo(1);
    }

    @Test
    void buildsAgainOnlyWhenAnInputIsChangedOrDeleted() throws Exception {
        launch();
        assertThat(launch().err()).isEmpty();

        age();
        Files.writeString(fixture, "changed");
        assertThat(launch().err()).contains("compiling");

        age();
        Files.delete(fixture);
        assertThat(launch().err()).contains("compiling");
    }

    @Test
    void aFailedBuildRunsNothingAndIsTriedAgain() throws Exception {
        environment.put("BUILD_STATUS", "1");

        assertCouldNotRun("the build failed");
        assertCouldNotRun("the build failed");
    }

    @Test
    void refusesAJavaThatIsOldOrMissing() throws Exception {
        environment.put("VERSION", "1.8.0_402");
        assertCouldNotRun("is not Java 17 or later");

        environment.put("JAVA_HOME", folder.resolve("absent").toString());
        assertCouldNotRun("cannot find");
    }

    @Test
    void inAnArchiveRunsItsOwnRuntimeWithTheSameFlags() throws Exception {
        Path packedJar = layOutAnArchive("printf '%s\\n' own \"$@\"");

        Result result = launch();

        assertThat(result.out())
                .containsExactly(
                        "own",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        packedJar.toString(),
                        "check",
                        "two words");
        assertThat(result.err()).isEmpty();
    }

    @Test
    void anArchiveForAnotherSystemIsNoDifferenceBetweenServers() throws Exception {
        layOutAnArchive("echo 'version GLIBC_2.34 not found' >&2; exit 1");

        assertCouldNotRun("GLIBC_2.34");
    }

    private Path layOutAnArchive(String java) throws IOException {
        script("a clone/runtime/bin/java", java);
        return Files.createFile(Files.createDirectory(project.resolve("lib")).resolve("understudy.jar"));
    }

    private void assertCouldNotRun(String why) throws Exception {
        Result result = launch();
        assertThat(result.err()).contains(why);
        assertThat(result.out()).isEmpty();
        assertThat(result.status()).isEqualTo(ExitStatus.COULD_NOT_RUN);
    }

    private Result launch() throws Exception {
        ProcessBuilder builder =
                new ProcessBuilder("sh", link.toString(), "check", "two words").directory(folder.toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        Process process = builder.start();
        List<String> out = process.inputReader(UTF_8).lines().toList();
        return new Result(
                process.waitFor(), out, new String(process.getErrorStream().readAllBytes(), UTF_8));
    }

    /** Makes the next change the newest thing there, however coarse the file system's clock. */
    private void age() throws IOException {
        try (Stream<Path> paths = Files.walk(project)) {
            for (Path path : paths.toList()) {
                Files.setLastModifiedTime(path, FileTime.fromMillis(0));
            }
        }
    }

    private Path jar() {
        return project.resolve("cli/target/understudy.jar");
    }

    private void script(String name, String body) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        Files.writeString(file, "#!/bin/sh\n" + body + "\n");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }
}
