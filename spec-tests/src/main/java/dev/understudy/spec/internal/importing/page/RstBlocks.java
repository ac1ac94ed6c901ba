package dev.understudy.spec.internal.importing.page;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts reStructuredText into blocks. Code is what is indented below a code directive, or below a closing "::". */
final class RstBlocks extends Markup {
    private static final Pattern CODE =
            Pattern.compile("\\s*+\\.\\. (?:code-block|code|sourcecode|parsed-literal|prompt) ?::\\s*+(\\S*+).*");
    private static final Pattern COMMENT = Pattern.compile("\\s*+\\.\\.(?: (?!.*::).*)?");
    private static final Pattern OPTION = Pattern.compile("\\s++:[\\w-]++:.*");
    private static final Pattern ADORNMENT = Pattern.compile("([-=~^\"'`#*+_])\\1{2,}+");

    @Override
    void readBlock(Block.Line first) {
        String text = first.text();
        Matcher code = CODE.matcher(text);
        if (code.matches()) {
            takeWhile(line -> OPTION.matcher(line.text()).matches());
            blocks.add(Block.code(code.group(1), heading, indentedBelow(first)));
        } else if (COMMENT.matcher(text).matches()) {
            indentedBelow(first);
        } else if (text.isEmpty() || isAdornment(text) || text.stripLeading().startsWith(".. ")) {
            return; // Other directives, such as notes and tabs, hold ordinary blocks.
        } else if (isAdornment(peek())) {
            heading = text.replaceAll("[`*]", "").strip();
        } else {
            List<Block.Line> lines = paragraph(first, CODE.asMatchPredicate());
            Block.Line last = lines.get(lines.size() - 1);
            addParagraph(lines, first.indent() > 0);
            if (last.text().endsWith("::")) {
                blocks.add(Block.code("", heading, indentedBelow(last)));
            }
        }
    }

    private static boolean isAdornment(String text) {
        return ADORNMENT.matcher(text).matches();
    }

    private List<Block.Line> indentedBelow(Block.Line opener) {
        int margin = opener.indent() + (opener.text().matches("\\s*+[-*] .*") ? 2 : 0);
        return takeWhile(line -> line.text().isEmpty() || line.indent() > margin);
    }
}
