package dev.understudy.spec.internal.importing.page;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Cuts Markdown into blocks. A CommonMark parser would not do: to it, MDX's indented fences, a site generator's
 * shortcodes and a bare {@code >} prompt are something else.
 */
final class MarkdownBlocks extends Markup {
    private static final Pattern FENCE =
            Pattern.compile("([\\s>]*+)(?:(?:[-*]|\\d++\\.) ++)?(`{3,}+|~{3,}+)\\s*+\\{?\\.?([\\w+#-]*+)[^`]*");
    private static final Pattern SHORTCODE =
            Pattern.compile("\\s*+\\{\\{[%<]\\s*+(\\w++-cli|highlight|clients-example)\\b.*");
    private static final Pattern HEADING = Pattern.compile(" {0,3}#{1,6}\\s++(.*)");
    private static final Pattern UNDERLINE = Pattern.compile("={3,}|-{3,}");

    @Override
    void readBlock(Block.Line first) {
        String text = first.text();
        Matcher fence = FENCE.matcher(text);
        Matcher title = HEADING.matcher(text);
        if (fence.matches()) {
            readCode(fence.group(3), fence.group(1).strip(), line -> line.startsWith(fence.group(2)));
        } else if (SHORTCODE.matcher(text).matches() && !text.matches(".*/\\s*[%>]}}")) {
            readCode("", "", line -> line.startsWith("{{"));
        } else if (title.matches()) {
            heading = title.group(1).replaceAll("\\{#.*|[`*]|(?<!#)#++$", "").strip();
        } else if (UNDERLINE.matcher(peek()).matches() && !text.contains(":")) {
            heading = text.isEmpty() ? heading : text.strip();
        } else if (text.stripLeading().startsWith("<pre")) {
            readHtml(first);
        } else if (!text.isEmpty()) {
            addParagraph(
                    paragraph(first, MarkdownBlocks::startsBlock), text.startsWith("    ") || text.startsWith("\t"));
        }
    }

    /** In a quotation, each line of the code starts with the margin. */
    private void readCode(String language, String margin, Predicate<String> closes) {
        List<Block.Line> lines = new ArrayList<>();
        while (!rest.isEmpty()) {
            Block.Line line = rest.remove();
            String text = line.text().stripLeading().startsWith(margin)
                    ? line.text().replaceFirst(Pattern.quote(margin), "")
                    : line.text();
            if (closes.test(text.strip())) {
                break;
            }
            lines.add(new Block.Line(line.number(), text));
        }
        blocks.add(Block.code(language, heading, lines));
    }

    private void readHtml(Block.Line first) {
        StringBuilder html = new StringBuilder(first.text());
        for (Block.Line line = first; !line.text().contains("</pre>") && !rest.isEmpty(); ) {
            line = rest.remove();
            html.append('\n').append(line.text());
        }
        blocks.addAll(HtmlBlocks.of(html.toString(), first.number(), heading));
    }

    private static boolean startsBlock(String text) {
        return Stream.of(FENCE, SHORTCODE, HEADING)
                .anyMatch(start -> start.matcher(text).matches());
    }
}
