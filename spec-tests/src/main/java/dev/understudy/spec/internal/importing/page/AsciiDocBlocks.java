package dev.understudy.spec.internal.importing.page;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts AsciiDoc into blocks. */
final class AsciiDocBlocks extends Markup {
    private static final Pattern DELIMITER = Pattern.compile("(-{4,}+|\\.{4,}+|/{4,}+|```)([\\w+#-]*+)");
    private static final Pattern STYLE =
            Pattern.compile("\\[(?:source|listing|literal|(?=,))[^,\\]]*+,? ?([\\w+#-]*+)(.*)]");
    private static final Pattern HEADING = Pattern.compile("[=#]{1,6} (.*)");
    /** A block's title, further attributes, or a comment. */
    private static final Pattern ASIDE = Pattern.compile("\\.\\w.*|\\[.*]|//.*|\\+|");

    private static final Pattern CALLOUTS = Pattern.compile(" (?:(?:#|//) ?)?(?:<(?:\\d{1,2}|\\.)> ?){1,9}$");

    /** The language that an attribute line has announced for the next block. */
    private @Nullable String announced;

    @Override
    void readBlock(Block.Line first) {
        Matcher delimiter = DELIMITER.matcher(first.text());
        Matcher style = STYLE.matcher(first.text());
        Matcher title = HEADING.matcher(first.text());
        if (delimiter.matches()) {
            List<Block.Line> lines = takeWhile(line -> !line.text().equals(delimiter.group(1)));
            rest.poll();
            if (!first.text().startsWith("/")) {
                addCode(announced == null ? delimiter.group(2) : announced, lines);
            }
        } else if (style.matches()) {
            announced = style.group(1);
        } else if (title.matches()) {
            heading = title.group(1).replaceAll("[`*]", "").strip();
        } else if (!ASIDE.matcher(first.text()).matches()) {
            List<Block.Line> lines =
                    paragraph(first, DELIMITER.asMatchPredicate().or(STYLE.asMatchPredicate()));
            if (announced == null) {
                addParagraph(lines, first.indent() > 0);
            } else {
                addCode(announced, lines);
            }
        }
    }

    private void addCode(String language, List<Block.Line> lines) {
        List<Block.Line> code = lines.stream()
                .map(line -> new Block.Line(
                        line.number(), CALLOUTS.matcher(line.text()).replaceFirst("")))
                .toList();
        blocks.add(Block.code(language, heading, code));
        announced = null;
    }
}
