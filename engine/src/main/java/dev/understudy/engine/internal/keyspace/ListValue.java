package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Listpack;
import dev.understudy.engine.internal.data.RingBuffer;
import java.util.Collection;

/** A list. It is stored the same way at any size, and only reports the encoding that Redis would have chosen. */
public final class ListValue extends Value {
    private static final int OBJECT_SIZE = 80;
    /** What a listpack may take when {@code list-max-listpack-size} limits its count. */
    private static final int SIZE_UNDER_COUNT_LIMIT = 8192;

    private static final int SMALLEST_SIZE_LIMIT = 4096;
    private static final int SIZE_LIMIT_STEPS = 5;

    private final RingBuffer elements = new RingBuffer();
    private boolean compact = true;
    /** What the packed elements took beyond their text when the encoding was last chosen. */
    private long overhead = Listpack.FRAME_SIZE;

    private long lastPackedSize;

    public static ListValue of(Collection<byte[]> elements) {
        ListValue list = new ListValue();
        list.elements.addAll(elements);
        list.remember();
        return list;
    }

    public RingBuffer elements() {
        return elements;
    }

    @Override
    public ValueType type() {
        return ValueType.LIST;
    }

    @Override
    public String encoding() {
        return compact ? "listpack" : "quicklist";
    }

    /** Redis judges new elements by their bare lengths, and packs a list again once it is down to half the limit. */
    @Override
    void reencode(Config config) {
        if (!config.has(Feature.LISTPACK_LISTS)) {
            compact = false;
            return;
        }
        long limit = config.number(Setting.LIST_MAX_LISTPACK_SIZE);
        long maxCount = limit < 0 ? Long.MAX_VALUE : Math.max(limit, 1);
        long maxSize = limit < 0
                ? (long) SMALLEST_SIZE_LIMIT << (Math.min(-limit, SIZE_LIMIT_STEPS) - 1)
                : SIZE_UNDER_COUNT_LIMIT;
        if (elements.packedSize() >= lastPackedSize) {
            compact &= elements.size() <= maxCount && elements.textSize() + overhead <= maxSize;
        } else {
            compact |= elements.size() <= maxCount / 2 && elements.packedSize() <= maxSize / 2;
        }
        remember();
    }

    private void remember() {
        lastPackedSize = elements.packedSize();
        overhead = lastPackedSize - elements.textSize();
    }

    @Override
    public long footprint() {
        return OBJECT_SIZE + elements.footprint();
    }

    @Override
    public ListValue copy() {
        ListValue copy = of(elements);
        copy.compact = compact;
        return copy;
    }

    @Override
    public boolean isGone() {
        return elements.isEmpty();
    }
}
