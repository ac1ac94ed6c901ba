package dev.understudy.core.internal.command;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a run of keys stands among a command's arguments.
 *
 * @param keyword the word that the run follows, or "" if it begins at {@code start}
 * @param start where the run, or the search for its keyword, begins. A negative one searches back from the end
 */
public record KeySpec(String keyword, int start, Extent extent) {
    /** How far a run goes, relative to its beginning. */
    sealed interface Extent {}

    /** To a fixed position. A negative one counts from the end, of which only one part in {@code share} is keys. */
    record Range(int last, int step, int share) implements Extent {}

    /** As far as an argument says. */
    record Counted(int countAt, int first, int step) implements Extent {}

    /** The ways to place keys that a first key, a last key and a step cannot describe. */
    public enum Layout {
        COUNT_FIRST,
        COUNT_SECOND,
        DESTINATION_AND_COUNT,
        AFTER_STREAMS,
        AFTER_USAGE,
        SOURCE,
        SOURCE_AND_STORE,
        /** They look like keys, and a cluster routes by them, but they are none. */
        SHARD_CHANNELS
    }

    private static final Extent ONE = new Range(0, 1, 1);
    private static final Extent COUNTED = new Counted(0, 1, 1);

    /** From a command's row in the reply to COMMAND. */
    static List<KeySpec> of(Traits traits, Reply row) {
        List<Reply> described = Fields.elements(Fields.get(row, 8));
        return described.isEmpty() ? beforeRedis7(traits, row) : of(described);
    }

    /** Those of the row's runs that the command only reads. A server before Redis 7 does not say. */
    static List<KeySpec> sourcesOf(Reply row) {
        return of(Fields.elements(Fields.get(row, 8)).stream()
                .filter(spec -> Fields.words(Fields.get(spec, "flags")).contains("ro"))
                .toList());
    }

    private static List<KeySpec> of(List<Reply> described) {
        List<KeySpec> specs = new ArrayList<>();
        for (Reply spec : described) {
            Set<String> access = Fields.words(Fields.get(spec, "flags"));
            Reply begin = Fields.get(Fields.get(spec, "begin_search"), "spec");
            Reply find = Fields.get(Fields.get(spec, "find_keys"), "spec");
            if (!access.contains("not_key")
                    && !Fields.elements(begin).isEmpty()
                    && !Fields.elements(find).isEmpty()) {
                String keyword = Fields.text(Fields.get(begin, "keyword"));
                int start = number(begin, keyword.isEmpty() ? "index" : "startfrom");
                specs.add(new KeySpec(keyword, start, extent(find)));
            }
        }
        return List.copyOf(specs);
    }

    /** Adds the keys that are there. */
    void collect(byte[][] command, List<byte[]> keys) {
        int begin = keyword.isEmpty() ? start : afterKeyword(command);
        if (begin <= 0 || begin >= command.length) {
            return;
        }
        if (extent instanceof Range range) {
            int end = begin + (command.length - begin) / range.share();
            collect(command, begin, range.last() >= 0 ? begin + range.last() : end + range.last(), range.step(), keys);
        } else if (extent instanceof Counted counted) {
            int count = (int) Math.max(
                    0, Math.min(Arguments.integer(command, begin + counted.countAt(), 0), command.length));
            int first = begin + counted.first();
            collect(command, first, first + (count - 1) * counted.step(), counted.step(), keys);
        }
    }

    private static void collect(byte[][] command, int first, int last, int step, List<byte[]> keys) {
        for (int i = first; i <= last && i < command.length; i += step) {
            keys.add(command[i]);
        }
    }

    private int afterKeyword(byte[][] command) {
        int direction = start < 0 ? -1 : 1;
        for (int i = start < 0 ? command.length + start : start; i > 0 && i < command.length; i += direction) {
            if (Arguments.is(command, i, keyword)) {
                return i + 1;
            }
        }
        return -1;
    }

    private static Extent extent(@Nullable Reply find) {
        int step = Math.max(1, number(find, "keystep"));
        return Fields.get(find, "keynumidx") == null
                ? new Range(number(find, "lastkey"), step, Math.max(1, number(find, "limit")))
                : new Counted(number(find, "keynumidx"), number(find, "firstkey"), step);
    }

    private static int number(@Nullable Reply fields, String name) {
        return (int) Fields.integer(Fields.get(fields, name), 0);
    }

    /** Such a server gives only a first key, a last key and a step, which cannot describe keys that move. */
    private static List<KeySpec> beforeRedis7(Traits traits, Reply row) {
        if (traits.keys() == null) {
            int from = (int) Fields.integer(Fields.get(row, 3), 0);
            int last = (int) Fields.integer(Fields.get(row, 4), 0);
            int step = (int) Math.max(1, Fields.integer(Fields.get(row, 5), 1));
            return from <= 0
                    ? List.of()
                    : List.of(new KeySpec("", from, new Range(last < 0 ? last : last - from, step, 1)));
        }
        KeySpec first = new KeySpec("", 1, ONE);
        return switch (traits.keys()) {
            case COUNT_FIRST -> List.of(new KeySpec("", 1, COUNTED));
            case COUNT_SECOND -> List.of(new KeySpec("", 2, COUNTED));
            case DESTINATION_AND_COUNT -> List.of(first, new KeySpec("", 2, COUNTED));
            case AFTER_STREAMS -> List.of(new KeySpec("streams", traits.firstOption(), new Range(-1, 1, 2)));
            case AFTER_USAGE -> List.of(new KeySpec("usage", 1, ONE));
            case SOURCE -> List.of(first);
            case SOURCE_AND_STORE -> List.of(first, new KeySpec("store", 5, ONE), new KeySpec("storedist", 5, ONE));
            case SHARD_CHANNELS -> List.of();
        };
    }
}
