package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.data.Ring;
import java.util.Collection;

/** A list. */
public final class ListValue extends Value {
    private static final int OBJECT_SIZE = 80;

    private final Ring elements = new Ring();

    public static ListValue of(Collection<byte[]> elements) {
        ListValue list = new ListValue();
        list.elements.addAll(elements);
        return list;
    }

    public Ring elements() {
        return elements;
    }

    @Override
    public ValueType type() {
        return ValueType.LIST;
    }

    @Override
    public String encoding() {
        return "quicklist";
    }

    @Override
    public long footprint() {
        return OBJECT_SIZE + elements.footprint();
    }

    @Override
    public ListValue copy() {
        return of(elements);
    }

    @Override
    public boolean isGone() {
        return elements.isEmpty();
    }
}
