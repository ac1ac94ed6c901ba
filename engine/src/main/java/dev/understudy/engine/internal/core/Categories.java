package dev.understudy.engine.internal.core;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.PUBSUB;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.acl.KnownCommands;
import dev.understudy.engine.internal.core.CommandTable.Row;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The ACL categories of a command, which follow from its family and its flags. */
final class Categories {
    private static final Map<String, String> CATEGORY_OF_FAMILY =
            Map.of("generic", "keyspace", "sorted-set", "sortedset", "transactions", "transaction");

    private static final Map<Flag, String> CATEGORY_OF_FLAG =
            Map.of(WRITE, "write", ADMIN, "admin", PUBSUB, "pubsub", BLOCKING, "blocking", DANGEROUS, "dangerous");

    /** The commands whose subject is not that of their family. */
    private static final Map<String, List<String>> SUBJECTS = Map.of(
            "dbsize",
            List.of("keyspace"),
            "flushdb",
            List.of("keyspace"),
            "flushall",
            List.of("keyspace"),
            "swapdb",
            List.of("keyspace"),
            "command",
            List.of("connection"),
            "pubsub",
            List.of(),
            "role",
            List.of("admin"),
            "sort",
            List.of("set", "sortedset", "list"),
            "sort_ro",
            List.of("set", "sortedset", "list"));

    private Categories() {}

    static List<String> of(Row row) {
        Command command = row.command();
        Set<String> categories = new HashSet<>();
        if (row.subcommands().isEmpty() || command.accepts(1)) {
            categories.addAll(SUBJECTS.getOrDefault(
                    command.name().split("\\|", -1)[0],
                    List.of(CATEGORY_OF_FAMILY.getOrDefault(row.family(), row.family()))));
        }
        CATEGORY_OF_FLAG.forEach((flag, category) -> {
            if (command.has(flag)) {
                categories.add(category);
            }
        });
        if (command.has(READONLY) && !categories.contains("scripting")) {
            categories.add("read");
        }
        if (command.has(ADMIN)) {
            categories.add("dangerous");
        }
        categories.add(command.has(FAST) ? "fast" : "slow");
        return KnownCommands.CATEGORIES.stream().filter(categories::contains).toList();
    }
}
