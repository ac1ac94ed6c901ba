package dev.understudy.proxy.internal.capture;

import dev.understudy.core.internal.CannotRunException;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Files of recorded traffic, read as one. Each is told by its content, and may be gzipped. */
public final class Recording {
    /** The name that stands for standard input. */
    private static final Path STANDARD_INPUT = Path.of("-");

    private static final String GZIP = "\u001f\u008b";
    private static final int GZIP_BUFFER_BYTES = 64 * 1024;
    private static final int HEAD_BYTES = 512;

    private final List<Path> files;
    private final Shortfall shortfall = new Shortfall();

    private Recording(List<Path> files) {
        this.files = files;
    }

    /**
     * Puts the files in the order of their first commands, since rotated files seldom sort so by name. If one is a pipe,
     * they stay as they are given.
     *
     * @throws CannotRunException if one cannot be read or is no recording
     */
    public static Recording of(List<Path> files) {
        Map<Path, Long> starts = new HashMap<>();
        for (Path file : files) {
            if (!file.equals(STANDARD_INPUT)
                    && (Files.isRegularFile(file) || Files.isDirectory(file) || !Files.exists(file))) {
                starts.put(file, startOf(file));
            }
        }
        return new Recording(
                starts.keySet().containsAll(files)
                        ? files.stream()
                                .sorted(Comparator.comparing(starts::get))
                                .toList()
                        : files);
    }

    /** Once only. A file that is damaged is read up to the damage. */
    public void read(Traffic traffic) {
        // A connection goes on from one of tcpdump's files to the next.
        TcpConnections connections = new TcpConnections(traffic, shortfall);
        for (Path file : files) {
            String name = file.equals(STANDARD_INPUT) ? "Standard input" : file.toString();
            try (InputStream bytes = file.equals(STANDARD_INPUT) ? System.in : open(file)) {
                RecordingInput in = new RecordingInput(bytes);
                if (in.peek(GZIP.length()).equals(GZIP)) {
                    in = unzipped(in);
                    name += ", unzipped,";
                }
                read(in, traffic, connections);
            } catch (DamageException damage) {
                shortfall.damaged(name, damage);
            } catch (IOException e) {
                throw new CannotRunException("cannot replay " + file + ": " + CannotRunException.causeOf(e), e);
            }
        }
        connections.finish();
    }

    /** What was found to be missing so far, in sentences. Any thread may ask. */
    public List<String> notes() {
        return shortfall.sentences();
    }

    /** Whether so much was missing that no agreement can rest on the rest. */
    public boolean lacksTooMuch() {
        return shortfall.isGrave();
    }

    private void read(RecordingInput in, Traffic traffic, TcpConnections connections) throws IOException {
        if (!in.has(1)) {
            return;
        }
        String magic = in.peek(Integer.BYTES);
        if (PcapReader.recognizes(magic)) {
            new PcapReader(in, new Packets(connections, shortfall)).read();
        } else if (in.peek(CaptureFormat.MAGIC.length()).equals(CaptureFormat.MAGIC)) {
            new CaptureReader(in, traffic, shortfall).read();
        } else {
            RecordingInput text = MonitorReader.decoded(in);
            String head = text.peek(HEAD_BYTES);
            if (!MonitorReader.recognizes(head)) {
                throw new IOException(whatItIsNot(head));
            }
            new MonitorReader(text, traffic, shortfall).read();
        }
    }

    private static RecordingInput unzipped(RecordingInput in) throws IOException {
        try {
            return new RecordingInput(new GZIPInputStream(in.rest(), GZIP_BUFFER_BYTES));
        } catch (EOFException | ZipException e) {
            throw new IOException("its gzip header is damaged", e);
        }
    }

    private static String whatItIsNot(String head) {
        if (head.matches("(?s)(REDIS|VALKEY)\\d{3}.*")) {
            return "it is a snapshot, which goes after --snapshot";
        } else if (head.matches("(?s)(\\(error\\) )?(NOAUTH|NOPERM|ERR) .*")) {
            return "it holds an error of the server's, which refused MONITOR";
        } else if (head.matches("(?s)\\d\\d:\\d\\d:\\d\\d\\.\\d+ .*")) {
            return "it is what tcpdump prints, and not the file that tcpdump -w writes";
        }
        return "it is not the output of redis-cli MONITOR, a pcap or pcapng file, or a file of proxy --capture";
    }

    /** The stream of a channel cannot read a pipe. */
    private static InputStream open(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException("it is a folder");
        }
        return Files.isRegularFile(file) || !Files.exists(file)
                ? Files.newInputStream(file)
                : new FileInputStream(file.toFile());
    }

    private static long startOf(Path file) {
        try {
            new Recording(List.of(file)).read(command -> {
                throw new Found(command.micros());
            });
            return Long.MAX_VALUE;
        } catch (Found first) {
            return first.micros;
        }
    }

    private static final class Found extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final long micros;

        Found(long micros) {
            super(null, null, false, false);
            this.micros = micros;
        }
    }
}
