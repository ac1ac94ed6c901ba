package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds this build to every release: programs written against it still work, and files stored with it still open.
 * {@link RecordReleaseTest} adds a release.
 */
@ParameterizedClass(name = "{0}")
@MethodSource("dev.understudy.cli.Release#all")
class PromisesTest {
    private static ObservedProxy proxy;

    private final Release release;

    @TempDir
    Path scratch;

    PromisesTest(Release release) {
        this.release = release;
    }

    @Test
    void theJavaApiIsBinaryAndSourceCompatible() throws IOException {
        PublicApi.breaksSince(release.file("api.jar"))
                .ifPresent(
                        report -> fail("Release %s promised a Java API that this build breaks:%n%s", release, report));
    }

    @Test
    void everyCommandAndFlagExists() throws IOException {
        release.requireKept("flags.txt", Observed.flags());
    }

    /** The other tests name the statuses by their constants, and so would not see one renumbered. */
    @Test
    void theExitStatusesKeepTheirNumbers() {
        Observed.run(0, "check", "--reference=none", release.file("passing.yaml"));
        Observed.run(1, "check", "--reference=none", release.file("failing.yaml"));
        Observed.run(2, "check", "--reference=none", release.file("missing.yaml"));
        Observed.run(2, "check", "--no-such-flag");
    }

    @Test
    void theReportHasEveryField() throws IOException {
        release.requireKept("report-fields.txt", Observed.reportFields(scratch));
    }

    @Test
    void everyAdminRouteAnswersWithEveryField() throws Exception {
        release.requireKept("admin-routes.txt", proxy().routes);
    }

    @Test
    void everyMetricAndLabelExists() throws Exception {
        release.requireKept("metrics.txt", proxy().metrics);
    }

    @Test
    void theLogHasEveryField() throws Exception {
        release.requireKept("log-fields.txt", proxy().logFields);
    }

    @Test
    void everyPackedCaseKeepsItsFileAndName() throws IOException {
        release.requireKept("packed-cases.txt", Observed.packedCases());
    }

    @Test
    void storedFixturesAndKnownFailuresMeanTheSame() throws IOException {
        release.requireKept("verdicts.txt", Observed.verdicts(release, scratch));
    }

    /** The traffic was such that a record reproduces only if its kind, commands and bytes are read rightly. */
    @Test
    void aStoredLogReproduces() throws IOException {
        Path log = release.file("mismatches.jsonl");
        List<String> records = Files.readAllLines(log);
        // What a cluster refuses is no fault to reduce, so those records are read and do not reproduce.
        long refusals = records.stream()
                .filter(line -> line.contains("\"key_pattern\""))
                .count();
        String output = Observed.run(
                1,
                "reduce",
                log,
                "--out=" + scratch,
                "--reference=" + ObservedProxy.PRIMARY,
                "--target=engine:" + ObservedProxy.SHADOW);

        assertThat(output)
                .as("Release %s promised that %s opens whole", release, log)
                .contains(
                        "Records: %d reproduced, %d did not, 0 damaged".formatted(records.size() - refusals, refusals));
    }

    /** One run serves all tests and releases. */
    private ObservedProxy proxy() throws Exception {
        if (proxy == null) {
            proxy = ObservedProxy.run(scratch.resolve("mismatches.jsonl"), scratch);
        }
        return proxy;
    }
}
