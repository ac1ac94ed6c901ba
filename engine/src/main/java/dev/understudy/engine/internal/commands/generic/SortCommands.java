package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Ranks;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.engine.internal.keyspace.Value;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorting the elements of a list, set or sorted set, by themselves or by other keys. */
public final class SortCommands {
    public static final List<Command> ROWS = List.of(
            new Command(
                    "sort",
                    -2,
                    Keys.FIRST.and(SortOptions::destinationIn),
                    SortCommands::sort,
                    WRITE,
                    DENYOOM,
                    DANGEROUS),
            // Redis lists its keys as movable, for the patterns, and yet names only the first.
            new Command(
                    "sort_ro", -2, Keys.FIRST.and(arguments -> List.of()), SortCommands::sort, READONLY, DANGEROUS));

    private static final byte[] EMPTY = new byte[0];

    /** Of the number and the text, a sort uses one. */
    @SuppressWarnings("ArrayRecordComponent") // Never tested for equality.
    private record Weighted(byte[] element, double number, byte @Nullable [] text) {}

    private static final Comparator<Weighted> BY_NUMBER =
            Comparator.comparingDouble(Weighted::number).thenComparing(Weighted::element, Arrays::compareUnsigned);
    private static final Comparator<Weighted> BY_TEXT = (a, b) -> Arrays.compareUnsigned(a.text, b.text);

    private SortCommands() {}

    /** SORT key [BY pattern] [LIMIT offset count] [GET pattern ...] [ASC | DESC] [ALPHA] [STORE destination] */
    private static Reply sort(Call call) {
        SortOptions options = new SortOptions(call);
        List<byte[]> elements = select(call, options, call.db().source(call.arg(1), Value.class));
        List<byte @Nullable []> results = new ArrayList<>();
        for (byte[] element : elements) {
            if (options.gets.isEmpty()) {
                results.add(element);
            }
            options.gets.forEach(get -> results.add(get.lookUp(call.db(), element)));
        }
        if (options.destination == null) {
            return new Reply.Array(results.stream().map(Reply::bulk).toList());
        }
        ListValue list = ListValue.of(
                results.stream().map(result -> result == null ? EMPTY : result).toList());
        call.db().store(options.destination, list, EventClass.LIST, "sortstore");
        return Reply.integer(results.size());
    }

    private static List<byte[]> select(Call call, SortOptions options, @Nullable Value value) {
        if (value instanceof SortedSetValue set) {
            set.expand(); // SORT does that in Redis, and it shows in OBJECT ENCODING and ZSCAN.
            return options.skipsSorting
                    ? unsorted(
                            options,
                            set.size(),
                            ranks -> set.range(ranks.from(), ranks.to(), false).stream()
                                    .map(Member::key)
                                    .toList())
                    : sorted(call, options, set.names());
        }
        if (value instanceof ListValue list) {
            return options.skipsSorting
                    ? unsorted(
                            options,
                            list.elements().size(),
                            ranks -> list.elements().subList(ranks.from(), ranks.to()))
                    : sorted(call, options, list.elements().stream());
        }
        if (value instanceof SetValue set) {
            return ofSet(call, options, set);
        }
        if (value != null) {
            throw CommandException.wrongType();
        }
        return List.of();
    }

    /** A set has no order of its own. What is stored or given to a script must have one, so there it is sorted. */
    private static List<byte[]> ofSet(Call call, SortOptions options, SetValue set) {
        if (!options.skipsSorting) {
            return sorted(call, options, set.names());
        }
        if (options.destination != null || call.client().isScript()) {
            options.by = null;
            options.alphabetical = true;
            return sorted(call, options, set.names());
        }
        Ranks window = options.window(set.size());
        return set.names().skip(window.from()).limit(window.count()).toList();
    }

    /** Visits only the elements within the limit. */
    private static List<byte[]> unsorted(SortOptions options, int size, Function<Ranks, List<byte[]>> slice) {
        Ranks window = options.window(size);
        if (!options.descending) {
            return slice.apply(window);
        }
        List<byte[]> elements = new ArrayList<>(slice.apply(new Ranks(size - window.to(), size - window.from())));
        Collections.reverse(elements);
        return elements;
    }

    private static List<byte[]> sorted(Call call, SortOptions options, Stream<byte[]> elements) {
        Comparator<Weighted> ascending = options.alphabetical ? BY_TEXT : BY_NUMBER;
        List<byte[]> sorted = elements.map(element -> weigh(call, options, element))
                .sorted(options.descending ? ascending.reversed() : ascending)
                .map(Weighted::element)
                .toList();
        Ranks window = options.window(sorted.size());
        return sorted.subList(window.from(), window.to());
    }

    private static Weighted weigh(Call call, SortOptions options, byte[] element) {
        byte[] weight = options.by == null ? element : options.by.lookUp(call.db(), element);
        if (weight == null) {
            return new Weighted(element, 0, null);
        }
        if (options.alphabetical) {
            // For a reply Redis collates C strings, which end at a NUL. The order here is that of the C locale.
            return new Weighted(element, 0, options.destination == null ? Bytes.upToNul(weight) : weight);
        }
        double number = number(call, weight);
        if (Double.isNaN(number)) {
            throw new CommandException("ERR One or more scores can't be converted into double");
        }
        return new Weighted(element, number == 0 ? 0 : number, null);
    }

    private static double number(Call call, byte[] weight) {
        if (call.has(Feature.DECIMAL_BOUNDS) && !Doubles.isPlain(weight, 0)) {
            return Double.NaN;
        } else if (call.has(Feature.DECIMAL_SCORES)) {
            return Doubles.parse(Bytes.upToNul(weight));
        }
        return call.has(Feature.SORT_WEIGHTS_SATURATE)
                ? Doubles.parseLeniently(weight, 0)
                : Doubles.parseWeight(weight);
    }
}
