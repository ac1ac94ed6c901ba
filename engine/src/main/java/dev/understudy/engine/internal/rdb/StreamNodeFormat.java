package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.data.Listpack;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamNode;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A node of a stream as the cells of a listpack. IDs are differences from the node's base ID.
 *
 * <pre>
 * opening:             live count | deleted count | field count | field... | 0
 * with those fields:   flags | ms | seq | value... | cells so far
 * with others:         flags | ms | seq | field count | (field, value)... | cells so far
 * </pre>
 */
final class StreamNodeFormat {
    private static final int DELETED = 1;
    private static final int BASE_FIELDS = 2;

    private final List<byte[]> cells;
    private int position;

    private StreamNodeFormat(List<byte[]> cells) {
        this.cells = cells;
    }

    static byte[] encode(StreamNode node) {
        List<StreamEntry> live = node.live();
        StreamNodeFormat out = new StreamNodeFormat(new ArrayList<>());
        out.add(live.size());
        out.add(node.written().size() - live.size());
        out.add(node.baseFields().size());
        out.cells.addAll(node.baseFields());
        out.add(0);
        Set<StreamEntry> kept = Collections.newSetFromMap(new IdentityHashMap<>());
        kept.addAll(live);
        node.written().forEach(entry -> out.add(node, entry, !kept.contains(entry)));
        return Listpack.encode(out.cells);
    }

    static StreamNode decode(StreamId baseId, byte[] listpack) {
        StreamNodeFormat in = new StreamNodeFormat(Listpack.decode(listpack));
        long live = in.integer();
        long deleted = in.integer();
        StreamNode node = new StreamNode(baseId, in.take(in.fieldCount()));
        require(in.integer() == 0, "a stream node has a bad opening");
        while (in.position < in.cells.size()) {
            in.readEntry(node);
        }
        require(!node.written().isEmpty(), "a stream node is empty");
        require(live == node.live().size() && deleted == node.written().size() - live, "a stream node is miscounted");
        return node;
    }

    private void add(StreamNode node, StreamEntry entry, boolean deleted) {
        int start = cells.size();
        boolean baseFields = node.hasBaseFields(entry);
        add((deleted ? DELETED : 0) | (baseFields ? BASE_FIELDS : 0));
        add(entry.id().millis() - node.baseId().millis());
        add(entry.id().sequence() - node.baseId().sequence());
        if (baseFields) {
            IntStream.range(0, entry.fieldCount()).mapToObj(entry::value).forEach(cells::add);
        } else {
            add(entry.fieldCount());
            cells.addAll(entry.pairs());
        }
        add(cells.size() - start);
    }

    private void add(long integer) {
        cells.add(Ascii.bytes(integer));
    }

    private void readEntry(StreamNode node) {
        int start = position;
        long flags = integer();
        StreamId id =
                new StreamId(node.baseId().millis() + integer(), node.baseId().sequence() + integer());
        List<byte[]> pairs = new ArrayList<>();
        if ((flags & BASE_FIELDS) != 0) {
            node.baseFields().forEach(field -> pairs.addAll(List.of(field, next())));
        } else {
            pairs.addAll(take(2 * fieldCount()));
        }
        require(position - start == integer(), "a stream entry misstates its size");
        node.add(new StreamEntry(id, List.copyOf(pairs)), (flags & DELETED) != 0);
    }

    private int fieldCount() {
        long count = integer();
        require(count > 0 && count < cells.size(), "a stream entry misstates its field count");
        return (int) count;
    }

    private List<byte[]> take(int count) {
        return Stream.generate(this::next).limit(count).toList();
    }

    private long integer() {
        return Integers.parse(next()).orElseThrow(() -> new MalformedException("a stream node lacks a number"));
    }

    private byte[] next() {
        require(position < cells.size(), "a stream node ends early");
        return cells.get(position++);
    }
}
