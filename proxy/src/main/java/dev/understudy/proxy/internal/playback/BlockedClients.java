package dev.understudy.proxy.internal.playback;

import static java.util.Objects.requireNonNull;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.shadow.trust.Key;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The recorded clients that are waiting in a blocking command, by key and in the order that they began to. */
final class BlockedClients {
    private final Map<Key, Set<RecordedClient>> byKey = new HashMap<>();

    boolean isEmpty() {
        return byKey.isEmpty();
    }

    void add(RecordedClient client, Exchange command) {
        client.blocked = command;
        for (Key key : Key.of(client.database, command.keys())) {
            byKey.computeIfAbsent(key, absent -> new LinkedHashSet<>()).add(client);
        }
    }

    /** The one that has waited longest for this key, if any has. */
    @Nullable
    RecordedClient first(int database, byte[] key) {
        Set<RecordedClient> clients = byKey.get(Key.of(database, key));
        return clients == null ? null : clients.iterator().next();
    }

    /** Gives the command that it waited in. */
    Exchange remove(RecordedClient client) {
        Exchange command = requireNonNull(client.blocked);
        client.blocked = null;
        for (Key key : Key.of(client.database, command.keys())) {
            byKey.computeIfPresent(
                    key, (same, clients) -> clients.remove(client) && clients.isEmpty() ? null : clients);
        }
        return command;
    }
}
