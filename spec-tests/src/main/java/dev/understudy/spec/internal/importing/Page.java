package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Disk;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A doc page, whatever its format.
 *
 * @param name its path below the folder that was given, without the extension
 */
public record Page(Path file, String name, List<Block> blocks) {
    private static final Pattern EXTENSION = Pattern.compile("(?i)(?<=.)\\.(txt|text|md|mdx|markdown|x?html?)$");
    private static final Pattern HTML = Pattern.compile("(?i)\\s*<(!doctype html|html)");
    private static final Pattern FENCE = Pattern.compile("(?m)^ *```");

    /** Reads these files, and the pages in these folders. One error lists the faults of them all. */
    public static List<Page> readAll(List<Path> paths) {
        List<Page> pages = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        for (Path path : paths) {
            boolean folder = Files.isDirectory(path);
            for (Path file : folder ? Disk.filesUnder(path, Page::isPage) : List.of(path)) {
                String name = String.valueOf(folder ? path.relativize(file) : file.getFileName());
                try {
                    pages.add(new Page(file, EXTENSION.matcher(name).replaceFirst(""), read(file)));
                } catch (CannotRunException e) {
                    faults.add(String.valueOf(e.getMessage()));
                }
            }
        }
        Suite.refuse(faults);
        if (pages.isEmpty()) {
            throw new CannotRunException("found no page: there is no .txt, .md, .mdx or .html file there");
        }
        return pages;
    }

    private static boolean isPage(Path file) {
        return EXTENSION.matcher(file.toString()).find();
    }

    private static List<Block> read(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        boolean html = name.matches("(?s).*\\.x?html?");
        String text = html ? HtmlBlocks.textOf(file) : FixtureReader.textOf(file);
        if (text.indexOf('\0') >= 0 || text.startsWith("%PDF") || text.startsWith("{\\rtf")) {
            throw new CannotRunException(file + ": not plain text, Markdown or HTML; save the page as one of those");
        }
        if (html || HTML.matcher(text).lookingAt()) {
            return HtmlBlocks.of(text);
        }
        List<Block.Line> lines = new ArrayList<>();
        text.lines().forEach(line -> lines.add(new Block.Line(lines.size() + 1, line)));
        return name.matches("(?s).*\\.(mdx?|markdown)") || FENCE.matcher(text).find()
                ? MarkdownBlocks.of(lines)
                : List.of(new Block(Block.Kind.TEXT, "", lines));
    }
}
