package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;

/** What a key holds. A command that changes one in place then tells {@link Database#changed}. */
public abstract class Value {
    /** The footprint that the database last added to its total for this value. */
    long accounted;

    public abstract ValueType type();

    /** The name that OBJECT ENCODING gives. */
    public abstract String encoding();

    /** An estimate of the heap this takes, in constant time. */
    public abstract long footprint();

    /** A value with the same content, which changes independently. */
    public abstract Value copy();

    /** Whether this is a collection that has lost its last element, and so ceases to exist. */
    public boolean isGone() {
        return false;
    }

    /** Hears that a command has changed it, for a value whose encoding follows from the outcome. */
    void reencode(Config config) {}
}
