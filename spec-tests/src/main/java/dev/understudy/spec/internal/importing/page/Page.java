package dev.understudy.spec.internal.importing.page;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A doc page or a saved terminal session, whatever its format.
 *
 * @param name its path below the folder that was given, without the extension
 * @param fault for a file in a folder that was not read, its path and the reason; otherwise null
 */
public record Page(
        Path file,
        String name,
        List<Block> blocks,
        @Nullable String fault) {
    /** Reads these files, and those in these folders. One error lists the faults of the files that were named. */
    public static List<Page> readAll(List<Path> paths) {
        List<Page> pages = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        for (Path path : paths) {
            if (Files.isDirectory(path)) {
                Disk.filesUnder(path, file -> true).forEach(file -> pages.add(found(file, path.relativize(file))));
            } else {
                Page page = read(path, String.valueOf(path.getFileName()));
                pages.add(page);
                if (page.fault() != null) {
                    faults.add(page.fault());
                }
            }
        }
        Suite.refuse(faults);
        if (pages.isEmpty()) {
            throw new CannotRunException("found no page: there is no file there");
        }
        return pages;
    }

    private static Page found(Path file, Path below) {
        return PageFormat.of(file) != null && Files.isRegularFile(file)
                ? read(file, below.toString())
                : new Page(file, "", List.of(), file + ": is not named like a page; give its own path to have it read");
    }

    private static Page read(Path file, String path) {
        PageFormat format = PageFormat.of(file);
        String name = format == null ? path : path.replaceFirst("(?<=[^/\\\\])\\.\\w+$", "");
        try {
            return new Page(file, name, PageReader.blocksOf(file, format == null ? PageFormat.TEXT : format), null);
        } catch (CannotRunException e) {
            return new Page(file, name, List.of(), e.getMessage());
        }
    }
}
