package dev.understudy.spec.internal.importing.page;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;

/** Cuts a line-based markup language into blocks. */
abstract sealed class Markup permits MarkdownBlocks, RstBlocks, AsciiDocBlocks {
    final Deque<Block.Line> rest = new ArrayDeque<>();
    final List<Block> blocks = new ArrayList<>();
    String heading = "";

    final List<Block> read(List<Block.Line> lines) {
        rest.addAll(lines);
        while (!rest.isEmpty()) {
            readBlock(rest.remove());
        }
        return blocks;
    }

    /** Takes as much of the rest as belongs to the block that starts with this line. */
    abstract void readBlock(Block.Line first);

    final String peek() {
        return rest.isEmpty() ? "" : rest.element().text();
    }

    final List<Block.Line> takeWhile(Predicate<Block.Line> belongs) {
        List<Block.Line> lines = new ArrayList<>();
        while (!rest.isEmpty() && belongs.test(rest.element())) {
            lines.add(rest.remove());
        }
        return lines;
    }

    /** The lines up to a blank one, or to one that starts another block. */
    final List<Block.Line> paragraph(Block.Line first, Predicate<String> startsBlock) {
        List<Block.Line> lines = takeWhile(line -> !line.text().isEmpty() && !startsBlock.test(line.text()));
        lines.add(0, first);
        return lines;
    }

    /** An indented paragraph is code, or else a quotation or part of a list. */
    final void addParagraph(List<Block.Line> lines, boolean indented) {
        blocks.add(new Block(indented ? Block.Kind.TEXT : Block.Kind.PROSE, heading, lines));
    }
}
