package dev.understudy.core.internal.command;

import dev.understudy.core.internal.Labelled;

/** A command's group in COMMAND DOCS. */
public enum Family implements Labelled {
    BITMAP,
    STRING,
    LIST,
    HASH,
    SET,
    SORTED_SET,
    STREAM,
    GEO,
    HYPERLOGLOG,
    GENERIC,
    TRANSACTIONS,
    SCRIPTING,
    PUBSUB,
    CONNECTION,
    SERVER,
    CLUSTER,
    /** Of the modules that come with Redis, only the commands whose replies vary have rows. */
    MODULE,
    /** Any command that the table lacks. */
    UNKNOWN;

    /** Whether its commands are those of a type of value, or work on keys of any type. */
    public boolean worksOnData() {
        return compareTo(GENERIC) <= 0;
    }

    /** Whether each member of its type comes with a value or a score. */
    public boolean hasPairs() {
        return this == HASH || this == SORTED_SET;
    }
}
