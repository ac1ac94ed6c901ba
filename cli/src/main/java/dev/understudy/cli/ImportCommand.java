package dev.understudy.cli;

import static java.util.Objects.requireNonNull;

import dev.understudy.spec.internal.fixture.FixtureFolder;
import dev.understudy.spec.internal.importing.Importer;
import dev.understudy.spec.internal.importing.page.Page;
import dev.understudy.spec.internal.play.Servers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code understudy import} */
@Command(
        name = "import",
        description = "Run the examples of doc pages on real Redis, and write them as fixtures.",
        footer = "%nExit status: 0 fixtures were written, with or without errata, 2 could not run.",
        sortOptions = false)
final class ImportCommand extends Subcommand {

    @Parameters(
            paramLabel = "PAGE_OR_FOLDER",
            arity = "1..*",
            description = "Markdown, MDX, reStructuredText, AsciiDoc, HTML, MHTML, plain text, or a terminal's log.")
    private List<Path> paths = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where fixtures go.")
    private @Nullable Path out;

    @Mixin
    private ScratchReference reference = new ScratchReference();

    @Override
    public Integer call() {
        FixtureFolder folder = new FixtureFolder(requireNonNull(out));
        List<Page> pages = Page.readAll(paths);
        try (Servers servers = reference.start()) {
            Importer.run(pages, requireNonNull(servers.reference()), folder, out());
        }
        return ExitStatus.AGREED;
    }
}
