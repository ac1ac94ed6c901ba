package dev.understudy.engine.internal.acl;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;

/**
 * The commands that rules can name.
 *
 * @param categories those of each command and subcommand, by names such as {@code get} and {@code client|id}
 * @param leftOut the commands of Redis that the engine lacks. A rule for one is accepted and has no effect.
 */
public record KnownCommands(NavigableMap<String, List<String>> categories, Set<String> leftOut) {
    /** In the order that Redis lists them. */
    public static final List<String> CATEGORIES = List.of(
            "keyspace",
            "read",
            "write",
            "set",
            "sortedset",
            "list",
            "hash",
            "string",
            "bitmap",
            "hyperloglog",
            "geo",
            "stream",
            "pubsub",
            "admin",
            "fast",
            "slow",
            "blocking",
            "dangerous",
            "connection",
            "transaction",
            "scripting");

    public List<String> inCategory(String category) {
        return categories.entrySet().stream()
                .filter(command -> command.getValue().contains(category))
                .map(Map.Entry::getKey)
                .toList();
    }

    Set<String> names() {
        return categories.keySet();
    }

    Set<String> subcommandsOf(String command) {
        return categories
                .subMap(command + "|", command + "|" + Character.MAX_VALUE)
                .keySet();
    }

    boolean isLeftOut(String name) {
        return leftOut.contains(name) || leftOut.contains(name.replaceFirst("\\|.*", ""));
    }
}
