package dev.understudy.proxy.internal.findings;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.resp.internal.Ascii;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Appends whole lines to the mismatch log, and moves a full file to {@code FILE.1}, that one to {@code FILE.2} and so
 * on. A pipe or a device, such as {@code /dev/stdout}, is written to and never rotated.
 */
final class RotatingFile implements Closeable {
    private final FindingsConfig.Log config;
    private final Path path;
    private final boolean regular;
    private FileChannel channel;

    /** Whether the file ends in part of a line, which the next line must not be joined to. */
    private boolean torn;

    RotatingFile(FindingsConfig.Log config) throws IOException {
        this.config = config;
        regular = !Files.exists(config.file()) || Files.isRegularFile(config.file());
        path = Files.isRegularFile(config.file()) ? config.file().toRealPath() : config.file();
        channel = open();
    }

    /** Appends a line that ends in a newline. After a failure it can be called again. */
    void append(byte[] line) throws IOException {
        if (regular && isDue(line.length)) {
            rotate();
        }
        if (torn) {
            write(new byte[] {'\n'});
            torn = false;
        }
        write(line);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private boolean isDue(int bytes) throws IOException {
        // Removing the log is what people do about a full disk, and the space is free only once we let go of it.
        return !channel.isOpen()
                || !Files.exists(path)
                || (channel.size() > 0 && channel.size() + bytes > config.maxBytes());
    }

    private void write(byte[] bytes) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        try {
            while (buffer.hasRemaining()) {
                channel.write(buffer);
            }
        } catch (IOException e) {
            torn |= buffer.position() > 0;
            if (regular && buffer.position() > 0) {
                channel.truncate(channel.size() - buffer.position());
                torn = false;
            }
            throw e;
        }
    }

    private void rotate() throws IOException {
        channel.close();
        Rotation.shift(path, config.keep());
        channel = open();
    }

    private FileChannel open() throws IOException {
        if (!regular) {
            return FileChannel.open(path, WRITE, APPEND);
        }
        torn = Files.exists(path) && endsMidLine();
        return Rotation.openPrivate(path);
    }

    private boolean endsMidLine() throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            byte[] start = new byte[(int) Math.min(file.length(), FindingJson.LINE_START.length())];
            file.readFully(start);
            // Rotation would in time delete the file, so it had better be ours.
            if (!FindingJson.mayStartRecord(
                    Ascii.text(start).lines().findFirst().orElse(""))) {
                throw new IOException("it holds something other than a mismatch log");
            }
            file.seek(Math.max(0, file.length() - 1));
            return start.length > 0 && file.read() != '\n';
        }
    }
}
