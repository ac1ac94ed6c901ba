package dev.understudy.core.internal.log;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a mismatch log a line at a time, also one that was gzipped, or saved again by an editor or a shell. */
public final class LogReader {
    /** Well above what the writer's limits allow, were every byte escaped. */
    static final int MAX_LINE_CHARS = 8 << 20;

    /** Gets every line that is not blank, in order. Lines are numbered from 1. */
    public interface Listener {
        void found(long line, Finding finding);

        /** A kill leaves half a line, in the middle of the file once the proxy has run again. */
        void damaged(long line, String why);
    }

    private final Path file;
    private final Listener listener;
    private long line;
    private boolean recognised;
    private boolean afterReturn;

    private LogReader(Path file, Listener listener) {
        this.file = file;
        this.listener = listener;
    }

    /**
     * Reads the whole file.
     *
     * @throws CannotRunException if it cannot be read, is no mismatch log, or is of a newer version
     */
    public static void read(Path file, Listener listener) {
        try (InputStream in = new FileInputStream(file.toFile())) {
            new LogReader(file, listener).readLines(decode(in));
        } catch (IOException e) {
            throw new CannotRunException("cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    /** A look before any slow work. It reads nothing, since the file may be a pipe. */
    public static void requireFile(Path file) {
        if (!Files.exists(file) || Files.isDirectory(file)) {
            throw new CannotRunException(file + (Files.exists(file) ? " is a folder, not a log" : ": no such file"));
        }
    }

    private static Reader decode(InputStream raw) throws IOException {
        InputStream in = new BufferedInputStream(raw);
        in.mark(4);
        String start = HexFormat.of().formatHex(in.readNBytes(4));
        in.reset();
        return new BufferedReader(
                start.startsWith("1f8b")
                        ? new InputStreamReader(new GZIPInputStream(in), UTF_8)
                        : new InputStreamReader(in, charset(start)));
    }

    /** By the byte order mark or, since a log starts with an ASCII character, by where the zero bytes are. */
    private static Charset charset(String firstBytes) {
        if (firstBytes.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (firstBytes.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        } else if (firstBytes.matches("(fffe|..00).*")) {
            return UTF_16LE;
        }
        return firstBytes.matches("(feff|00).*") ? UTF_16BE : UTF_8;
    }

    private void readLines(Reader in) throws IOException {
        for (String text = nextLine(in); text != null; text = nextLine(in)) {
            String record = text.replace("\ufeff", "").strip();
            if (!record.isEmpty()) {
                readRecord(record);
            }
        }
    }

    private @Nullable String nextLine(Reader in) throws IOException {
        line++;
        StringBuilder text = new StringBuilder();
        int c = in.read();
        if (c == '\n' && afterReturn) {
            c = in.read();
        }
        for (; c >= 0 && c != '\n' && c != '\r'; c = in.read()) {
            if (text.append((char) c).length() > MAX_LINE_CHARS) {
                throw notALog("the line has more than " + MAX_LINE_CHARS + " characters");
            }
        }
        afterReturn = c == '\r';
        return c < 0 && text.isEmpty() ? null : text.toString();
    }

    private void readRecord(String text) {
        JsonNode json = parse(text);
        boolean versioned = json != null && json.path("version").isInt();
        recognised |= versioned || FindingJson.mayStartRecord(text);
        if (!recognised) {
            throw notALog("each line should be one JSON object with a \"version\"");
        }
        if (json == null || !versioned) {
            listener.damaged(line, json == null ? "the line is cut short, or is not JSON" : "it has no \"version\"");
            return;
        }
        int version = json.path("version").intValue();
        if (version > FindingJson.VERSION) {
            throw new CannotRunException(file + ":" + line + ": the log has version " + version
                    + ", and this release reads up to version " + FindingJson.VERSION + "; use a newer Understudy");
        }
        Finding finding;
        try {
            finding = FindingJson.read(json);
        } catch (JacksonException | DateTimeException e) {
            listener.damaged(line, "a field has the wrong type");
            return;
        } catch (IllegalArgumentException e) {
            listener.damaged(line, String.valueOf(e.getMessage()));
            return;
        }
        listener.found(line, finding);
    }

    private static @Nullable JsonNode parse(String text) {
        try {
            return JsonMapper.shared().readTree(text);
        } catch (JacksonException e) {
            return null;
        }
    }

    private CannotRunException notALog(String why) {
        return new CannotRunException(file + ":" + line + ": not a mismatch log: " + why);
    }
}
