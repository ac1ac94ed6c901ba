package dev.understudy.spec.internal.importing.page;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.FixtureReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jsoup.Jsoup;

/** Turns a file's bytes into a page's text, or says why they are none. */
final class PageReader {
    private static final int MAX_LINES = 500_000;
    private static final int START = 4096;
    private static final Pattern OTHER_DOCUMENT =
            Pattern.compile("%PDF|\\{\\\\rtf|PK\\x03\\x04|\\x1f\\x8b|\\x89PNG|bplist");

    private static final Pattern REDRAW = Pattern.compile("\\e\\[(0?K|\\?2004h)");

    private PageReader() {}

    static List<Block> blocksOf(Path file, PageFormat format) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(FixtureReader.MAX_BYTES + 1);
            String start = new String(bytes, 0, Math.min(bytes.length, START), ISO_8859_1);
            if (bytes.length > FixtureReader.MAX_BYTES) {
                throw new CannotRunException(
                        file + ": larger than the limit of " + (FixtureReader.MAX_BYTES >> 20) + " MiB");
            } else if (IntStream.range(0, bytes.length)
                            .filter(i -> bytes[i] == '\n')
                            .count()
                    > MAX_LINES) {
                throw new CannotRunException(file + ": longer than the limit of " + MAX_LINES + " lines");
            } else if (OTHER_DOCUMENT.matcher(start).lookingAt()) {
                throw notText(file);
            } else if (Mhtml.startsLikeOne(start)) {
                return HtmlBlocks.of(html(file, Mhtml.pageOf(file, bytes)));
            } else if (format == PageFormat.HTML) {
                return HtmlBlocks.of(html(file, bytes));
            } else if (format == PageFormat.MHTML) {
                return HtmlBlocks.of(
                        html(file, Mhtml.pageOf(file, text(file, bytes).getBytes(UTF_8))));
            } else if (Screen.isScriptLog(start) || (REDRAW.matcher(start).find() && start.indexOf('\0') < 0)) {
                // redis-cli redraws its line after each byte of a character, so a log of it is not valid UTF-8.
                return format.blocksOf(new String(bytes, UTF_8));
            }
            return format.blocksOf(text(file, bytes));
        } catch (IOException e) {
            throw Disk.failure("read", file, e);
        }
    }

    private static String text(Path file, byte[] bytes) throws IOException {
        String text = FixtureReader.textOf(file.toString(), new ByteArrayInputStream(bytes));
        if (text.indexOf('\0') >= 0 && !Screen.isScriptLog(text)) {
            throw notText(file);
        }
        return text;
    }

    /** Unlike other text, HTML may declare a legacy encoding. */
    private static String html(Path file, byte[] bytes) throws IOException {
        try {
            return text(file, bytes);
        } catch (CannotRunException unreadable) {
            Charset declared =
                    Jsoup.parse(new ByteArrayInputStream(bytes), null, "").charset();
            if (declared.name().startsWith("UTF")) {
                throw unreadable;
            }
            // Browsers read Latin-1 as Windows-1252, which has the typographic quotes.
            return new String(bytes, declared.equals(ISO_8859_1) ? Charset.forName("windows-1252") : declared);
        }
    }

    private static CannotRunException notText(Path file) {
        return new CannotRunException(file + ": not plain text, Markdown or HTML; save the page as one of those");
    }
}
