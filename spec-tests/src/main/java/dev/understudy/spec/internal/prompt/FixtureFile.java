package dev.understudy.spec.internal.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureEditor;
import dev.understudy.spec.internal.fixture.FixtureFolder;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** The fixture file that cases are added to. It is read anew each time, since it may be open in an editor too. */
public final class FixtureFile {
    private final Path file;

    /** @throws CannotRunException if no case could be added, so that this is known before anything is typed */
    public FixtureFile(Path file) {
        this.file = file;
        if (!Suite.isFixtureName(file) || Files.isDirectory(file)) {
            throw new CannotRunException(Printable.of(file + " is not a fixture: name a .yaml or .yml file"));
        }
        FixtureFolder.requireWritable(
                Objects.requireNonNull(file.toAbsolutePath().getParent()));
        if (Files.exists(file) && !Files.isWritable(file)) {
            throw Disk.failure("write", file, new AccessDeniedException(file.toString()));
        }
        Suite.refuse(read().warnings().stream()
                .filter(warning -> warning.caseName() == null)
                .map(warning -> file + ":" + warning.line() + ": in the set-up, " + warning.text())
                .toList());
    }

    Fixture read() {
        return isBlank() ? Fixture.of(null, null, List.of()) : FixtureReader.read(file);
    }

    /** Returns the file as it is then, with that case chosen. */
    Suite.Source append(Case added) {
        if (isBlank()) {
            Disk.write(
                    file,
                    FixtureWriter.write(Fixture.of(null, null, List.of(added))).getBytes(UTF_8));
        } else {
            FixtureEditor.append(file, List.of(added));
        }
        Fixture saved = read();
        return new Suite.Source(
                Printable.of(file.toString()),
                file,
                saved,
                List.of(saved.cases().get(saved.cases().size() - 1)));
    }

    private boolean isBlank() {
        return Files.notExists(file) || FixtureReader.textOf(file).isBlank();
    }
}
