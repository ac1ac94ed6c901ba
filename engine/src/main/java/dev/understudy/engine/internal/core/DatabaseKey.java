package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import org.jspecify.annotations.Nullable;

/** A key of one database, for use in Java maps. */
record DatabaseKey(Database database, Bytes key) {
    DatabaseKey(Database database, byte[] key) {
        this(database, new Bytes(key));
    }

    @Nullable
    Entry peek() {
        return database.peek(key.array());
    }
}
