package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.compare.Check;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A stream as XINFO STREAM FULL shows it, less what depends on the server's memory layout or on the time of day. */
final class StreamContent {
    private static final String NO_ID = "0-0";

    /** Counters that Redis 7 added. A null stands for one that the server does not have. */
    private static final Set<String> COUNTERS = Set.of("entries-added", "max-deleted-entry-id", "entries-read");

    private static final Comparator<String> ID_ORDER = Comparator.<String, String>comparing(
                    id -> id.substring(0, Math.max(0, id.indexOf('-'))), StreamContent::compareNumbers)
            .thenComparing(StreamContent::compareNumbers);

    private final byte[] key;
    private final List<byte[][]> commands = new ArrayList<>();

    private StreamContent(byte[] key) {
        this.key = key;
    }

    /** From the reply to XINFO STREAM FULL. */
    static Reply of(Reply info) {
        List<Reply> content = pick(info, "entries", "last-generated-id", "entries-added", "max-deleted-entry-id");
        content.add(Reply.bulk("groups"));
        content.add(new Reply.Array(
                list(info, "groups").stream().map(StreamContent::group).toList()));
        return new Reply.Map(content);
    }

    static Outcome compare(Reply expected, Reply actual) {
        return Check.fields(StreamContent::check).apply(expected, actual);
    }

    /** Commands for a key that does not exist. */
    static List<byte[][]> commandsToRecreate(byte[] key, Reply content) {
        StreamContent stream = new StreamContent(key);
        stream.recreate(content);
        return stream.commands;
    }

    private static Reply group(Reply info) {
        List<Reply> group = pick(info, "name", "last-delivered-id", "pending");
        if (Fields.get(info, "entries-read") != null) {
            // Redis shows "not known" as a null, and takes it as -1.
            group.addAll(List.of(
                    Reply.bulk("entries-read"), Reply.integer(Fields.integer(Fields.get(info, "entries-read"), -1))));
        } else {
            group.addAll(pick(info, "entries-read"));
        }
        group.add(Reply.bulk("consumers"));
        group.add(new Reply.Array(list(info, "consumers").stream()
                .map(consumer -> value(consumer, "name"))
                .toList()));
        return new Reply.Map(group);
    }

    private static Check check(String field) {
        if (COUNTERS.contains(field)) {
            return (expected, actual) -> expected instanceof Reply.Nil || actual instanceof Reply.Nil
                    ? Outcome.MATCH
                    : Check.exact(expected, actual);
        }
        return switch (field) {
            case "groups" -> Check.each(Check.fields(StreamContent::check));
            // A row is the ID, the consumer, the time of the last delivery and the number of deliveries.
            case "pending" ->
                Check.each((expected, actual) ->
                        Check.elements(expected, actual, index -> index == 2 ? Check::shape : Check::exact));
            default -> Check::exact;
        };
    }

    private void recreate(Reply content) {
        // Only XGROUP can create a stream that has never had an entry.
        add("XGROUP CREATE", "-", NO_ID, "MKSTREAM");
        add("XGROUP DESTROY", "-");
        // An entry can be pending though it is deleted. It has to exist to be claimed, so a stand-in is added for a
        // while.
        SortedMap<String, List<Reply>> entries = new TreeMap<>(ID_ORDER);
        list(content, "entries").forEach(entry -> entries.put(text(entry, 0), Fields.elements(Fields.get(entry, 1))));
        List<String> standIns = list(content, "groups").stream()
                .flatMap(group -> list(group, "pending").stream())
                .map(row -> text(row, 0))
                .filter(id -> !entries.containsKey(id))
                .distinct()
                .toList();
        standIns.forEach(id -> entries.put(id, List.of(Reply.bulk("-"), Reply.bulk("-"))));
        entries.forEach((id, fields) -> add(
                "XADD",
                Stream.concat(Stream.of(id), fields.stream().map(Fields::text)).toArray(String[]::new)));
        list(content, "groups").forEach(this::recreateGroup);

        String maxDeleted = text(content, "max-deleted-entry-id");
        if (!standIns.isEmpty() && maxDeleted.equals(NO_ID)) {
            // They were trimmed. XDEL would leave a mark that XSETID cannot take back.
            add("XTRIM", "MAXLEN", Integer.toString(entries.size() - standIns.size()));
        } else {
            standIns.forEach(id -> add("XDEL", id));
        }
        String lastId = text(content, "last-generated-id");
        if (maxDeleted.isEmpty()) {
            add("XSETID", lastId);
        } else {
            add("XSETID", lastId, "ENTRIESADDED", text(content, "entries-added"), "MAXDELETEDID", maxDeleted);
        }
    }

    private void recreateGroup(Reply group) {
        String name = text(group, "name");
        String entriesRead = text(group, "entries-read");
        if (entriesRead.isEmpty() || entriesRead.equals("-1")) {
            add("XGROUP CREATE", name, text(group, "last-delivered-id"));
        } else {
            add("XGROUP CREATE", name, text(group, "last-delivered-id"), "ENTRIESREAD", entriesRead);
        }
        list(group, "consumers").forEach(consumer -> add("XGROUP CREATECONSUMER", name, Fields.text(consumer)));
        for (Reply row : list(group, "pending")) {
            add(
                    "XCLAIM",
                    name,
                    text(row, 1),
                    "0",
                    text(row, 0),
                    "TIME",
                    text(row, 2),
                    "RETRYCOUNT",
                    text(row, 3),
                    "FORCE",
                    "JUSTID");
        }
    }

    private void add(String name, String... afterKey) {
        commands.add(Stream.of(Stream.of(name.split(" ", -1)), Stream.of(Ascii.text(key)), Stream.of(afterKey))
                .flatMap(words -> words.map(Ascii::bytes))
                .toArray(byte[][]::new));
    }

    private static List<Reply> pick(Reply fields, String... names) {
        List<Reply> picked = new ArrayList<>();
        for (String name : names) {
            picked.add(Reply.bulk(name));
            picked.add(value(fields, name));
        }
        return picked;
    }

    private static Reply value(Reply fields, String name) {
        return Objects.requireNonNullElse(Fields.get(fields, name), Reply.Nil.BULK);
    }

    private static List<Reply> list(Reply fields, String name) {
        return Fields.elements(Fields.get(fields, name));
    }

    private static String text(Reply fields, String name) {
        return Fields.text(Fields.get(fields, name));
    }

    private static String text(Reply row, int index) {
        return Fields.text(Fields.get(row, index));
    }

    private static int compareNumbers(String one, String other) {
        return one.length() == other.length() ? one.compareTo(other) : one.length() - other.length();
    }
}
