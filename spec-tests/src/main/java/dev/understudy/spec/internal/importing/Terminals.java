package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.fixture.Action;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows the connections of a transcript: which client a line belongs to, and in which database that is. */
public final class Terminals {
    /** More sources than this share connections. */
    private static final int MAX_CLIENTS = 100;

    private final Map<String, String> clients = new HashMap<>();
    private final Map<String, String> databases = new HashMap<>();
    private final Set<String> subscribed = new HashSet<>();

    /** The first source is the default client, and later ones are numbered. */
    public String clientFor(String source) {
        int number = clients.size() % MAX_CLIENTS + 1;
        return clients.computeIfAbsent(source, unseen -> number == 1 ? Action.DEFAULT_CLIENT : "client" + number);
    }

    /** A subscriber's terminal takes no other command, so a page that shows one means a second terminal. */
    String clientFor(Prompt prompt, String command) {
        if (Traits.named(command.split("\\W", 2)[0]).session() == SessionRole.SUBSCRIPTION) {
            subscribed.add(prompt.label());
        } else if (subscribed.contains(prompt.label()) && !command.matches("(?is)(ping|reset|quit)\\b.*")) {
            return clientFor(prompt.label() + " again");
        }
        return clientFor(prompt.label());
    }

    /** The SELECT that must go before this command for it to run in this database, or null if none must. */
    public @Nullable String selectionFor(String client, @Nullable String database, String command) {
        if (command.matches("(?i)select\\s+\\d+")) {
            databases.put(client, command.replaceAll("\\D", ""));
            return null;
        }
        if (database == null || database.equals(databases.getOrDefault(client, "0"))) {
            return null;
        }
        databases.put(client, database);
        return "SELECT " + database;
    }

    public void reset() {
        clients.clear();
        databases.clear();
        subscribed.clear();
    }
}
