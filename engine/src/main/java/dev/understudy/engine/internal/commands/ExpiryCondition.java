package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.keyspace.Entry;

/** When a new deadline may replace that of a key or a field. */
public enum ExpiryCondition {
    NX,
    XX,
    GT,
    LT;

    /** What does not expire counts as having the latest deadline of all. */
    public boolean allows(long current, long proposed) {
        return switch (this) {
            case NX -> current == Entry.PERSISTENT;
            case XX -> current != Entry.PERSISTENT;
            case GT -> current != Entry.PERSISTENT && proposed > current;
            case LT -> current == Entry.PERSISTENT || proposed < current;
        };
    }
}
