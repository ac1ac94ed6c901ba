package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.report.HtmlReport;
import dev.understudy.spec.internal.report.JUnitReport;
import dev.understudy.spec.internal.report.JsonReport;
import dev.understudy.spec.internal.report.MarkdownReport;
import dev.understudy.spec.internal.report.Report;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The reports that {@code check} can write. */
final class ReportOptions {
    @Option(names = "--junit", paramLabel = "FILE", description = "Write a JUnit XML report.")
    private @Nullable Path junit;

    @Option(names = "--json", paramLabel = "FILE", description = "Write a JSON report.")
    private @Nullable Path json;

    @Option(names = "--html", paramLabel = "FILE", description = "Write a compatibility report as one HTML page.")
    private @Nullable Path html;

    @Option(
            names = "--markdown",
            paramLabel = "FILE",
            description = "Write a summary in Markdown, for a CI job's page.")
    private @Nullable Path markdown;

    /** Refuses, before the run, a file that it would be a mistake to write. */
    void check() {
        Set<Path> taken = new HashSet<>();
        for (Path file :
                Stream.of(junit, json, html, markdown).filter(Objects::nonNull).toList()) {
            // In "check --html a.yaml b.yaml" the report's name was forgotten.
            if (Suite.isFixtureName(file) || Files.isDirectory(file)) {
                throw new CannotRunException(
                        "will not write a report to " + file + ", which names a fixture or a folder");
            }
            if (!taken.add(file.toAbsolutePath().normalize())) {
                throw new CannotRunException("two reports cannot both go to " + file);
            }
        }
    }

    void write(Report report) {
        write(junit, () -> JUnitReport.of(report));
        write(json, () -> JsonReport.of(report));
        write(html, () -> HtmlReport.of(report));
        write(markdown, () -> MarkdownReport.of(report));
    }

    private static void write(@Nullable Path file, Supplier<String> text) {
        if (file != null) {
            Disk.write(file, text.get().getBytes(UTF_8));
        }
    }
}
