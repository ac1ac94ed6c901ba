package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;
import static dev.understudy.engine.internal.core.Flag.PUBSUB;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.CommandTable.Row;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** One command as COMMAND describes it. Tips and key specifications are left empty. */
final class CommandInfo {
    /** In the order that Redis lists them. */
    private static final List<String> CATEGORIES = List.of(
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

    private CommandInfo() {}

    static Reply of(Row row) {
        Command command = row.command();
        List<Reply> subcommands =
                row.subcommands().values().stream().map(CommandInfo::of).toList();
        return Reply.array(
                Reply.bulk(command.name()),
                Reply.integer(command.arity()),
                statuses("", flags(command)),
                Reply.integer(command.keys().first()),
                Reply.integer(command.keys().last()),
                Reply.integer(command.keys().step()),
                statuses("@", categories(row)),
                new Reply.Set(List.of()),
                new Reply.Set(List.of()),
                subcommands.isEmpty() ? new Reply.Set(subcommands) : new Reply.Array(subcommands));
    }

    static List<String> categories(Row row) {
        Command command = row.command();
        Set<String> categories = new HashSet<>();
        if (row.subcommands().isEmpty() || command.accepts(1)) {
            categories.addAll(SUBJECTS.getOrDefault(
                    command.name().replaceFirst("\\|.*", ""),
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
        return CATEGORIES.stream().filter(categories::contains).toList();
    }

    private static List<String> flags(Command command) {
        List<String> flags = new ArrayList<>();
        for (Flag flag : Flag.values()) {
            // Redis lists this one between the others.
            if (flag == ALLOW_BUSY && command.keys().movable() != null) {
                flags.add("movablekeys");
            }
            if (command.has(flag) && flag != MAY_REPLICATE && flag != DANGEROUS) {
                flags.add(flag.name().toLowerCase(Locale.ROOT));
            }
        }
        return flags;
    }

    private static Reply statuses(String prefix, List<String> words) {
        return new Reply.Set(words.stream()
                .<Reply>map(word -> new Reply.Status(prefix + word))
                .toList());
    }
}
