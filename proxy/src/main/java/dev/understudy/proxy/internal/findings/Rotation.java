package dev.understudy.proxy.internal.findings;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** The files that a proxy writes production's data to: private, one proxy's, and rotated to {@code FILE.1} and on. */
public final class Rotation {
    private Rotation() {}

    /** Opens it for appending. If it is new, only its owner may read it. */
    public static FileChannel openPrivate(Path path) throws IOException {
        FileChannel opened = path.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? FileChannel.open(
                        path,
                        Set.of(CREATE, WRITE, APPEND),
                        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
                : FileChannel.open(path, CREATE, WRITE, APPEND);
        if (isLockedByAnother(opened)) {
            opened.close();
            throw new IOException("another proxy is writing to it");
        }
        return opened;
    }

    /** Moves the file, if there is one, to {@code FILE.1}, that one to {@code FILE.2}, and so on up to {@code keep}. */
    public static void shift(Path path, int keep) throws IOException {
        if (Files.exists(path)) {
            int free = 1;
            while (free < keep && Files.exists(generation(path, free), LinkOption.NOFOLLOW_LINKS)) {
                free++;
            }
            for (int n = free; n > 0; n--) {
                Files.move(generation(path, n - 1), generation(path, n), StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }

    public static Path generation(Path path, int n) {
        return n == 0 ? path : path.resolveSibling(path.getFileName() + "." + n);
    }

    private static boolean isLockedByAnother(FileChannel channel) {
        try {
            // A byte far past the end, because on Windows a lock would keep readers out.
            return channel.tryLock(Long.MAX_VALUE - 1, 1, false) == null;
        } catch (OverlappingFileLockException e) {
            return true;
        } catch (IOException e) {
            return false; // Some network file systems have no locks.
        }
    }
}
