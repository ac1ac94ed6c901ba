package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records this build as a {@link Release}, which {@link PromisesTest} holds from then on. On the release's commit:
 *
 * <pre>mvn test -pl cli -am -Dtest=RecordReleaseTest -Dsurefire.failIfNoSpecifiedTests=false -Drecord.release=0.2.0</pre>
 */
@EnabledIfSystemProperty(named = "record.release", matches = ".*")
class RecordReleaseTest {
    @Test
    void writesANewFolder(@TempDir Path scratch) throws Exception {
        Release release = new Release(System.getProperty("record.release"));
        assertThat(release.version()).as("record.release").matches("\\d[\\w.-]*");
        assertThat(release.folder()).as("a release is recorded only once").doesNotExist();
        Files.createDirectories(release.folder());

        Files.write(release.file("api.jar"), PublicApi.jar());
        Files.write(release.file("flags.txt"), Observed.flags());
        Files.write(release.file("packed-cases.txt"), Observed.packedCases());
        Files.write(release.file("report-fields.txt"), Observed.reportFields(scratch));

        ObservedProxy proxy = ObservedProxy.run(release.file("mismatches.jsonl"), scratch);
        Files.write(release.file("admin-routes.txt"), proxy.routes);
        Files.write(release.file("metrics.txt"), proxy.metrics);
        Files.write(release.file("log-fields.txt"), proxy.logFields);

        writeFixturesAndKnownFailures(release);
        Files.write(release.file("verdicts.txt"), Observed.verdicts(release, scratch));
    }

    private static void writeFixturesAndKnownFailures(Release release) throws IOException {
        Path passing = Files.copy(Observed.DRAFTS.resolve("passing.yaml"), release.file("passing.yaml"));
        Path failing = Files.copy(Observed.DRAFTS.resolve("failing.yaml"), release.file("failing.yaml"));
        Path known = Files.copy(Observed.DRAFTS.resolve("known-failures.txt"), release.file("known-failures.txt"));
        Observed.run(0, "check", passing, "--reference=bundled", "--update");
        Observed.run(
                0,
                "check",
                failing,
                "--reference=none",
                "--name=another",
                "--known-failures=" + known,
                "--update-known-failures");
    }
}
