package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Fingerprint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A key in a database. Two with one fingerprint are taken to be the same. */
@SuppressWarnings("ArrayRecordComponent") // The fingerprint stands for the name.
public record Key(int database, byte[] name, long fingerprint) {
    public static Key of(int database, byte[] name) {
        return new Key(database, name, Fingerprint.of(name));
    }

    /** Those that the command names, MOVE's and COPY's destinations in the databases where they are. */
    public static List<Key> of(Exchange exchange) {
        List<byte[]> names = exchange.keys();
        int database = exchange.database();
        int other = otherDatabase(exchange);
        if (other >= 0 && !names.isEmpty()) {
            return List.of(of(database, names.get(0)), of(other, names.get(names.size() - 1)));
        }
        return names.size() == 1 ? List.of(of(database, names.get(0))) : of(database, names);
    }

    public static List<Key> of(int database, List<byte[]> names) {
        List<Key> keys = new ArrayList<>(names.size());
        for (byte[] name : names) {
            keys.add(of(database, name));
        }
        return keys;
    }

    /** Tells it from the same name in another database. */
    public long id() {
        return fingerprint + database;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && id() == key.id();
    }

    @Override
    public int hashCode() {
        return Long.hashCode(id());
    }

    private static int otherDatabase(Exchange exchange) {
        byte[][] command = exchange.command();
        int position = exchange.has(Trait.DATABASE_OPTION)
                ? Arguments.find(command, 3, "db") + 1
                : exchange.has(Trait.DATABASE_ARGUMENT) ? 2 : 0;
        return position == 0 || exchange.failed() ? -1 : (int) Arguments.integer(command, position, -1);
    }
}
