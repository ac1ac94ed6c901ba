package dev.understudy.proxy.internal.capture;

import dev.understudy.proxy.internal.findings.Rotation;
import dev.understudy.resp.internal.Ascii;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A capture's file and its older generations, {@code FILE.1} to {@code FILE.7}. Each can be read by itself. */
final class CaptureFiles implements Closeable {
    private static final int GENERATIONS = 8;

    private final Path path;
    private final long maxFileBytes;
    private final boolean regular;
    private FileChannel channel;
    private long size;

    /** A capture that is there already becomes the first older generation. A pipe is never rotated. */
    CaptureFiles(Path file, long maxBytes) throws IOException {
        regular = !Files.exists(file) || Files.isRegularFile(file);
        path = Files.isRegularFile(file) ? file.toRealPath() : file;
        maxFileBytes = maxBytes / GENERATIONS;
        for (int age = 0; regular && age < GENERATIONS; age++) {
            requireOurs(Rotation.generation(path, age));
        }
        if (Files.isRegularFile(path)) {
            Rotation.openPrivate(path).close();
            if (Files.size(path) == 0) {
                Files.delete(path); // Others may be allowed to read it.
            }
            Rotation.shift(path, GENERATIONS - 1);
        }
        channel = regular ? Rotation.openPrivate(path) : FileChannel.open(path, StandardOpenOption.WRITE);
    }

    /** Starts a new file if this one is full or has been deleted, and says whether the next block is a file's first. */
    boolean rotateIfDue() throws IOException {
        if (regular && (size >= maxFileBytes || !channel.isOpen() || !Files.exists(path))) {
            channel.close();
            Rotation.shift(path, GENERATIONS - 1);
            channel = Rotation.openPrivate(path);
            size = 0;
        }
        return size == 0;
    }

    /** Appends all of the block or, in a regular file, none of it. */
    void append(ByteBuffer block) throws IOException {
        ByteBuffer[] parts = {ByteBuffer.wrap(Ascii.bytes(size == 0 ? CaptureFormat.HEADER : "")), block};
        long length = (long) parts[0].remaining() + block.remaining();
        try {
            while (block.hasRemaining()) {
                channel.write(parts);
            }
        } catch (IOException e) {
            if (regular) {
                channel.truncate(size);
            }
            throw e;
        }
        size += length;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    /** Rotation would in time delete the file. */
    private static void requireOurs(Path file) throws IOException {
        if (Files.exists(file)) {
            try (InputStream in = Files.newInputStream(file)) {
                if (!CaptureFormat.MAGIC.startsWith(Ascii.text(in.readNBytes(CaptureFormat.MAGIC.length())))) {
                    throw new IOException(file.getFileName() + " holds something other than a capture");
                }
            }
        }
    }
}
