package dev.understudy.spec.internal.importing.page;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The formats of pages, with the extensions that they go by. */
public enum PageFormat {
    /** {@code script} names its log "typescript", without an extension. */
    TEXT("|txt|text|log|out|typescript"),
    COMMANDS("sh|bash|zsh|redis"),
    MARKDOWN("md|mdx|markdown"),
    RST("rst|rest"),
    ASCIIDOC("adoc|asciidoc"),
    HTML("html|htm|xhtml"),
    MHTML("mhtml|mht");

    private static final Pattern HTML_START = Pattern.compile("(?i)\\s*+<(!doctype html|html)");
    private static final Pattern FENCE = Pattern.compile("(?m)^ *+```");
    private static final Pattern DIRECTIVE = Pattern.compile("(?m)^\\.\\. code(-block)?::");
    private static final Pattern SOURCE_STYLE = Pattern.compile("(?m)^\\[source[],]");

    private final String extensions;

    PageFormat(String extensions) {
        this.extensions = extensions;
    }

    static @Nullable PageFormat of(Path file) {
        String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
        String extension = name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
        return Stream.of(values())
                .filter(format -> extension.matches(format.extensions))
                .findFirst()
                .orElse(null);
    }

    public List<Block> blocksOf(String text) {
        return switch (this == TEXT ? shownBy(text) : this) {
            case TEXT -> List.of(new Block(Block.Kind.TEXT, "", Screen.linesOf(text)));
            case COMMANDS -> List.of(new Block(Block.Kind.CODE, "", Screen.linesOf(text)));
            case MARKDOWN -> new MarkdownBlocks().read(Screen.linesOf(text));
            case RST -> new RstBlocks().read(Screen.linesOf(text));
            case ASCIIDOC -> new AsciiDocBlocks().read(Screen.linesOf(text));
            case HTML, MHTML -> HtmlBlocks.of(text);
        };
    }

    /** Pages get saved under any name. */
    private static PageFormat shownBy(String text) {
        if (Screen.isScriptLog(text)) {
            return COMMANDS;
        } else if (HTML_START.matcher(text).lookingAt()) {
            return HTML;
        } else if (FENCE.matcher(text).find()) {
            return MARKDOWN;
        }
        return DIRECTIVE.matcher(text).find() ? RST : SOURCE_STYLE.matcher(text).find() ? ASCIIDOC : TEXT;
    }
}
