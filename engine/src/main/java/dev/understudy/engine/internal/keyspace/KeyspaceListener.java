package dev.understudy.engine.internal.keyspace;

/** Hears of what happens to keys: for WATCH, blocked clients, client tracking and keyspace notifications. */
public interface KeyspaceListener {
    /** The key's value or deadline changed, or the key came or went. */
    void modified(Database database, byte[] key);

    /** A key was made that was not there. */
    default void added(Database database, byte[] key) {}

    /** An event to publish, such as "lpush". */
    void event(Database database, EventClass eventClass, String event, byte[] key);
}
