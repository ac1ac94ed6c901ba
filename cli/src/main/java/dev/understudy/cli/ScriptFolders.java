package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.Ascii;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flag that gives the text of scripts which clients loaded before we saw their traffic. */
class ScriptFolders {
    private static final long MAX_BYTES = 32 << 20;

    @Option(
            names = "--scripts",
            paramLabel = "DIR",
            description = "A folder whose .lua files are scripts that clients call by their SHA-1. May be repeated.")
    private List<Path> folders = new ArrayList<>();

    final List<byte[]> sources() {
        List<byte[]> sources = new ArrayList<>();
        long bytes = 0;
        for (Path folder : folders) {
            try {
                for (Path file : scriptsIn(folder)) {
                    bytes += Files.size(file);
                    if (bytes > MAX_BYTES) {
                        throw new CannotRunException(
                                "--scripts takes at most 32 MiB of scripts, and " + file + " is past that");
                    }
                    byte[] source = Files.readAllBytes(file);
                    sources.add(source);
                    // A shell's $(cat FILE) drops the last line break, and so do many clients.
                    sources.add(Ascii.bytes(Ascii.text(source).stripTrailing()));
                }
            } catch (IOException | UncheckedIOException e) {
                throw new CannotRunException("--scripts " + folder + " cannot be read: " + e.getMessage(), e);
            }
        }
        return sources;
    }

    private static List<Path> scriptsIn(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new CannotRunException("--scripts " + folder + " is not a folder");
        }
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> scripts = all.filter(file -> file.toString().endsWith(".lua") && Files.isRegularFile(file))
                    .toList();
            if (scripts.isEmpty()) {
                throw new CannotRunException("--scripts " + folder + " holds no .lua file");
            }
            return scripts;
        }
    }
}
