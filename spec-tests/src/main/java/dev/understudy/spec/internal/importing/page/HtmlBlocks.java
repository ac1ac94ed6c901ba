package dev.understudy.spec.internal.importing.page;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jsoup.select.NodeVisitor;
import org.jspecify.annotations.Nullable;

/** Cuts HTML into blocks of the lines that a browser would show, each with its line in the source. */
final class HtmlBlocks implements NodeVisitor {
    private static final String NOT_CONTENT = "head, nav, script, style, button, .lineno, .linenos, .ln, .gutter";
    private static final Pattern LANGUAGE = Pattern.compile("\\blang(?:uage)?-([\\w+#-]+)");

    private final List<Block> blocks = new ArrayList<>();
    private final List<Block.Line> lines = new ArrayList<>();
    private final StringBuilder line = new StringBuilder();
    private final int firstLine;
    private final Block.Kind outsideCode;
    private boolean blank = true;
    private int number;
    private String heading;
    private @Nullable Element code;

    private HtmlBlocks(int firstLine, String heading, Block.Kind outsideCode) {
        this.outsideCode = outsideCode;
        this.firstLine = firstLine;
        this.heading = heading;
    }

    static List<Block> of(String html) {
        return of(html, 1, "");
    }

    /** For HTML that starts at this line of a page, under this heading. */
    static List<Block> of(String html, int firstLine, String heading) {
        Document document = Jsoup.parse(
                html.replaceAll("\r\n?", "\n"), "", Parser.htmlParser().setTrackPosition(true));
        document.select(NOT_CONTENT).remove();
        // A page that marks some code has marked all of it.
        HtmlBlocks page = new HtmlBlocks(
                firstLine, heading, document.selectFirst("pre") == null ? Block.Kind.TEXT : Block.Kind.PROSE);
        document.traverse(page);
        page.endBlock();
        return page.blocks;
    }

    @Override
    public void head(Node node, int depth) {
        if (node instanceof TextNode text) {
            append(text);
        } else if (node.nameIs("br")) {
            endLine();
        } else if (code == null && node instanceof Element element && element.nameIs("pre")) {
            endBlock();
            code = element;
        } else if (isHeading(node)) {
            endBlock();
        } else if (isOnItsOwnLine(node) && !blank) {
            endLine();
        }
    }

    @Override
    public void tail(Node node, int depth) {
        if (node.equals(code)) {
            endBlock();
            code = null;
        } else if (isHeading(node)) {
            heading = Typography.withPlainSpaces(line.toString())
                    .replaceAll("[#¶]", "")
                    .strip();
            line.setLength(0);
            blank = true;
        } else if (isOnItsOwnLine(node) && !blank) {
            endLine();
        }
    }

    private void append(TextNode text) {
        int source = firstLine - 1 + text.sourceRange().start().lineNumber();
        String[] parts = text.getWholeText().split("\n", -1);
        for (int i = 0; i < parts.length; i++) {
            if (i > 0 && code != null) {
                endLine();
            } else if (i > 0) {
                line.append(' ');
            }
            number = blank ? source + i : number;
            blank &= parts[i].isBlank();
            line.append(parts[i]);
        }
    }

    private void endLine() {
        lines.add(new Block.Line(number, line.toString()));
        line.setLength(0);
        blank = true;
    }

    private void endBlock() {
        endLine();
        blocks.add(
                code == null
                        ? new Block(outsideCode, heading, List.copyOf(lines))
                        : Block.code(languageOf(code), heading, List.copyOf(lines)));
        lines.clear();
    }

    private static String languageOf(Element pre) {
        Matcher named =
                LANGUAGE.matcher(pre.className() + " " + pre.select("code").attr("class"));
        return named.find() ? named.group(1) : pre.attr("data-language");
    }

    private boolean isHeading(Node node) {
        return code == null && node.normalName().matches("h[1-6]");
    }

    private static boolean isOnItsOwnLine(Node node) {
        return node instanceof Element element && element.isBlock();
    }
}
