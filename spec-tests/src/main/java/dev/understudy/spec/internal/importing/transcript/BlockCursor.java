package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.page.Block;
import dev.understudy.spec.internal.importing.page.Typography;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A place in a block's lines. Offsets count from the next line, so -1 is the one just read. */
final class BlockCursor {
    private final List<Block.Line> lines;
    /** A reply that holds the bytes of typographic quotes shows that they were really typed. */
    private final boolean typedAsShown;

    private int next;

    BlockCursor(Block block) {
        this.lines = block.lines();
        this.typedAsShown = anyMatch(line -> line.contains("\\xe2\\x80"));
    }

    boolean hasNext() {
        return next < lines.size();
    }

    Block.Line next() {
        return lines.get(next++);
    }

    void skip(int count) {
        next += count;
    }

    Block.@Nullable Line lineAt(int offset) {
        return next + offset < 0 || next + offset >= lines.size() ? null : lines.get(next + offset);
    }

    /** A line without its indentation, or nothing beyond the block's ends. */
    String peek(int offset) {
        Block.Line line = lineAt(offset);
        return line == null ? "" : line.text().strip();
    }

    boolean isReplyNext() {
        return CliOutput.looksLikeReply(peek(0));
    }

    boolean anyMatch(Predicate<String> test) {
        return lines.stream().map(line -> line.text().strip()).anyMatch(test);
    }

    /** Text of this block, with the punctuation that was typed. */
    String plain(String text) {
        return typedAsShown ? text : Typography.withPlainPunctuation(text);
    }
}
