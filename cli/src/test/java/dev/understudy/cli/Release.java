package dev.understudy.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;

/** The folder of what one release offered and wrote. Its files never change. */
record Release(String version) {
    private static final Path ALL = Path.of("src/test/released");

    static List<Release> all() throws IOException {
        try (Stream<Path> folders = Files.list(ALL)) {
            return folders.filter(Files::isDirectory)
                    .sorted()
                    .map(folder -> new Release(folder.getFileName().toString()))
                    .toList();
        }
    }

    Path folder() {
        return ALL.resolve(version);
    }

    Path file(String name) {
        return folder().resolve(name);
    }

    /** Fails unless each line of the list is still true. More may be true by now. */
    void requireKept(String list, Set<String> now) throws IOException {
        List<String> promised = Files.readAllLines(file(list));
        Assertions.assertThat(promised).as("%s", file(list)).isNotEmpty();
        List<String> broken =
                promised.stream().filter(line -> !now.contains(line)).toList();
        if (!broken.isEmpty()) {
            Assertions.fail(
                    "Release %s promised these in %s, and they no longer hold:%n  %s",
                    version, file(list), String.join("\n  ", broken));
        }
    }

    @Override
    public String toString() {
        return version;
    }
}
