package dev.understudy.engine.internal.commands;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;

/** Builds a map reply whose keys are names. */
public final class MapBuilder {
    private final List<Reply> elements = new ArrayList<>();

    public MapBuilder put(String name, Reply value) {
        elements.add(Reply.bulk(Ascii.bytes(name)));
        elements.add(value);
        return this;
    }

    public MapBuilder put(String name, String value) {
        return put(name, Reply.bulk(Ascii.bytes(value)));
    }

    public MapBuilder put(String name, long value) {
        return put(name, Reply.integer(value));
    }

    public Reply toMap() {
        return new Reply.Map(elements);
    }
}
