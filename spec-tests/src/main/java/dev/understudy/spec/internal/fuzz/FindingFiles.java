package dev.understudy.spec.internal.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.proxy.internal.CannotRunException;
import dev.understudy.proxy.internal.target.Target;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.run.Recorder;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Writes each finding as a fixture of its own, with the reference's replies. No file is ever replaced. */
final class FindingFiles {
    private final Path folder;
    private final Target reference;
    private final String source;

    /**
     * @param folder created with the first fixture
     * @param source what the fixtures name as their source
     * @throws CannotRunException if the folder is of no use, so that this is known before a long run
     */
    FindingFiles(Path folder, Target reference, String source) {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new CannotRunException(
                    "cannot write fixtures to " + folder + ": " + existing + " is not a writable folder");
        }
        this.folder = folder;
        this.reference = reference;
        this.source = source;
    }

    Path write(Finding finding) {
        String name = (finding.command() + "-" + finding.divergence().label()).replaceAll("[^a-z0-9_]+", "-");
        return write(name, finding.command().toUpperCase(Locale.ROOT), List.of(finding));
    }

    /** One file with a case for each finding. */
    Path write(String name, String title, List<Finding> findings) {
        List<Case> cases;
        try (Recorder recorder = new Recorder(reference)) {
            cases = findings.stream()
                    .map(finding -> recorder.record(Case.of(
                            finding.title(),
                            finding.steps().stream().map(Step::run).toList())))
                    .toList();
        }
        Fixture fixture = Fixture.of(title, source + " on " + reference.description(), cases);
        Path file = folder.resolve(name + ".yaml");
        for (int number = 2; Files.exists(file, LinkOption.NOFOLLOW_LINKS); number++) {
            file = folder.resolve(name + "-" + number + ".yaml");
        }
        Disk.write(file, FixtureWriter.write(fixture).getBytes(UTF_8));
        return file;
    }
}
