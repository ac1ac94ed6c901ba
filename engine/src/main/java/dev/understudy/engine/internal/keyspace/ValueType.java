package dev.understudy.engine.internal.keyspace;

import java.util.Locale;

/** The kinds of value a key can hold. */
public enum ValueType {
    STRING,
    LIST,
    SET,
    ZSET,
    HASH,
    STREAM;

    /** The name that TYPE gives. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
