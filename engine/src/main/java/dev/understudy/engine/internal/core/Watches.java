package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.keyspace.Database;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The keys under WATCH, and the clients whose transactions must fail because one of them changed. */
public final class Watches {
    private final Relation<DatabaseKey, Client> watchers = new Relation<>();
    private final Set<Client> invalidated = new HashSet<>();

    public void watch(Client client, byte[] key) {
        DatabaseKey watched = new DatabaseKey(client.database(), key);
        watched.peek(); // A key already past its deadline goes now, so that its going is no change.
        watchers.add(watched, client);
    }

    public void unwatch(Client client) {
        watchers.removeRight(client);
        invalidated.remove(client);
    }

    public int count(Client client) {
        return watchers.leftsOf(client).size();
    }

    /** Whether a watched key has changed or expired. */
    public boolean isInvalidated(Client client) {
        List.copyOf(watchers.leftsOf(client)).forEach(DatabaseKey::peek);
        return invalidated.contains(client);
    }

    void modified(Database database, byte[] key) {
        if (!watchers.isEmpty()) {
            invalidated.addAll(watchers.rightsOf(new DatabaseKey(database, key)));
        }
    }

    /** Removes the expired keys that a swap would bring under WATCH, so that their coming is no change. */
    void expireBeforeSwap(Database first, Database second) {
        for (DatabaseKey watched : List.copyOf(watchers.lefts())) {
            if (watched.database() == first) {
                second.peek(watched.key().array());
            } else if (watched.database() == second) {
                first.peek(watched.key().array());
            }
        }
    }

    /** Counts every watched key that this database now holds as modified. */
    void modifiedAll(Database database) {
        for (DatabaseKey watched : watchers.lefts()) {
            if (watched.database() == database
                    && database.entries().get(watched.key().array()) != null) {
                invalidated.addAll(watchers.rightsOf(watched));
            }
        }
    }
}
