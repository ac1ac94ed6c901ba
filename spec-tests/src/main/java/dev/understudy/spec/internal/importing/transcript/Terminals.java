package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.importing.shell.Invocation;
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
    /** The clients that a command has left something on, such as a database or a transaction. */
    private final Set<String> changed = new HashSet<>();

    private final Map<String, Integer> opened = new HashMap<>();

    static boolean leaves(String command) {
        return command.matches("(?i)quit|exit");
    }

    /** The first source is the default client, and later ones are numbered. */
    public String clientFor(String source) {
        int number = clients.size() % MAX_CLIENTS + 1;
        return clients.computeIfAbsent(source, unseen -> number == 1 ? Action.DEFAULT_CLIENT : "client" + number);
    }

    /** A subscriber's terminal takes no other command, so a page that shows one means a second terminal. */
    String clientFor(Prompt prompt, String command) {
        String client = terminalFor(prompt, command);
        if (!isStateless(command) || prompt.database() != null) {
            changed.add(client);
        }
        return client;
    }

    /**
     * Each run of redis-cli is a new connection. Runs that leave nothing on theirs can share one for each database,
     * which keeps the fixture plain. Any other is named for its line, so that no later example takes it over.
     */
    String clientFor(Invocation run, int line) {
        if (!run.commands().stream().allMatch(Terminals::isStateless)) {
            return newClient(line);
        } else if (!run.database().equals("0")) {
            return "db" + run.database();
        }
        return changed.contains(Action.DEFAULT_CLIENT) ? "db0" : Action.DEFAULT_CLIENT;
    }

    /** The prompts that follow are on new connections. */
    void reconnect(int line) {
        clients.replaceAll((source, client) -> changed.contains(client) ? newClient(line) : client);
        subscribed.clear();
    }

    private String newClient(int line) {
        String name = "line" + line;
        int count = opened.merge(name, 1, Integer::sum);
        return count == 1 ? name : name + "-" + count;
    }

    private static boolean isStateless(String command) {
        SessionRole role =
                Traits.of(RespConnection.command(command.split("\\s++", 3))).session();
        return role == null
                || role == SessionRole.STATELESS
                || role == SessionRole.SCRIPT
                || role == SessionRole.BLOCKING;
    }

    private String terminalFor(Prompt prompt, String command) {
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
}
