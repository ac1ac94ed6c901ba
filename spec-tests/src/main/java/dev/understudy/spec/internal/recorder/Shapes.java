package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Expected.Items;
import dev.understudy.spec.internal.fixture.Expected.Kind;
import dev.understudy.spec.internal.fixture.Expected.ReplyType;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds expectations from replies, and looser ones from those. None of it depends on the command. */
final class Shapes {
    private static final Map<Class<?>, ReplyType> SCALAR_TYPES = Map.of(
            Reply.Int.class, ReplyType.INTEGER,
            Reply.Bulk.class, ReplyType.TEXT,
            Reply.Status.class, ReplyType.STATUS,
            Reply.Err.class, ReplyType.ERROR,
            Reply.Real.class, ReplyType.DOUBLE,
            Reply.BigInt.class, ReplyType.BIGNUM,
            Reply.Verbatim.class, ReplyType.VERBATIM);

    private Shapes() {}

    /** Exactly this reply, with what only its RESP2 twin shows: the kind of null, and whether pairs go flat. */
    static Expected exact(Reply reply, @Nullable Reply resp2) {
        if (!(reply instanceof Reply.Aggregate aggregate)) {
            return reply == Reply.Nil.RESP3 && resp2 == Reply.Nil.ARRAY
                    ? Expected.of(Reply.Nil.ARRAY)
                    : Expected.of(reply);
        }
        List<Reply> flat = Expectations.unwrap(Kind.PAIRS, reply, Protocol.RESP3);
        boolean pairs = flat != null
                && !flat.isEmpty()
                && flat.size() == Fields.elements(resp2).size();
        List<Reply> elements = pairs && flat != null ? flat : aggregate.elements();
        Items items = new Items(
                pairs ? Kind.PAIRS : Kind.of(aggregate),
                IntStream.range(0, elements.size())
                        .mapToObj(i -> exact(elements.get(i), Fields.get(resp2, i)))
                        .toList());
        return items.kind() == Kind.SET ? sorted(items) : items;
    }

    /** The same in any order. */
    static Expected unordered(Expected expected) {
        return expected instanceof Items items
                        && items.kind() != Kind.SET
                        && items.elements().size() > items.kind().width()
                ? new Expected.Unordered(sorted(items))
                : expected;
    }

    /** Sorted, so that recording again gives the same text. */
    static Items sorted(Items items) {
        SortedMap<String, List<Expected>> rows = new TreeMap<>();
        for (List<Expected> row : Fields.groups(items.elements(), items.kind().width())) {
            rows.computeIfAbsent(FixtureWriter.inline(row.get(0)), key -> new ArrayList<>())
                    .addAll(row);
        }
        return new Items(
                items.kind(), rows.values().stream().flatMap(List::stream).toList());
    }

    /** Any reply of the same type. Errors, statuses and nulls stay as they are. */
    static Expected anyLike(Expected expected) {
        ReplyType type = typeOf(expected);
        return type == null || type == ReplyType.ERROR || type == ReplyType.STATUS ? expected : new Expected.Any(type);
    }

    /** The same aggregate with its elements changed, each by its index. Anything else stays as it is. */
    static Expected mapElements(Expected expected, BiFunction<Integer, Expected, Expected> change) {
        if (!(expected instanceof Items items)) {
            return expected;
        }
        return new Items(
                items.kind(),
                IntStream.range(0, items.elements().size())
                        .mapToObj(i -> change.apply(i, items.elements().get(i)))
                        .toList());
    }

    /** The same aggregate with its values changed, each by the name before it. */
    static Expected mapFields(Expected expected, BiFunction<String, Expected, Expected> change) {
        return mapElements(
                expected,
                (i, value) -> i % 2 == 0
                        ? value
                        : change.apply(text(elements(expected).get(i - 1)), value));
    }

    static Expected mapLeaves(Expected expected, UnaryOperator<Expected> change) {
        return expected instanceof Items
                ? mapElements(expected, (i, element) -> mapLeaves(element, change))
                : change.apply(expected);
    }

    static List<Expected> elements(Expected expected) {
        return expected instanceof Items items ? items.elements() : List.of();
    }

    static String text(Expected expected) {
        return expected instanceof Expected.Value value ? Fields.text(value.reply()) : "";
    }

    /** The tightest expectation that we can state for whatever any of these accepts. */
    static Expected union(List<Expected> all) {
        List<Expected> distinct = all.stream().distinct().toList();
        Expected first = distinct.get(0);
        if (distinct.size() == 1) {
            return first;
        }
        if (distinct.stream().allMatch(Expected.Between.class::isInstance)) {
            List<Expected.Between> ranges =
                    distinct.stream().map(Expected.Between.class::cast).toList();
            return new Expected.Between(
                    ranges.stream().mapToLong(Expected.Between::min).min().orElseThrow(),
                    ranges.stream().mapToLong(Expected.Between::max).max().orElseThrow());
        }
        if (first instanceof Items items && distinct.stream().allMatch(other -> isAlike(items, other))) {
            return distinct.stream().map(Shapes::unordered).distinct().count() == 1
                    ? unordered(first)
                    : mapElements(
                            first,
                            (i, element) -> union(distinct.stream()
                                    .map(each -> elements(each).get(i))
                                    .toList()));
        }
        List<Expected> types = distinct.stream()
                .map(each -> typeOf(each) == null ? each : new Expected.Any(Objects.requireNonNull(typeOf(each))))
                .distinct()
                .toList();
        return types.size() == 1 ? types.get(0) : new Expected.OneOf(types);
    }

    private static boolean isAlike(Items items, Expected other) {
        return other instanceof Items those
                && those.kind() == items.kind()
                && those.elements().size() == items.elements().size();
    }

    private static @Nullable ReplyType typeOf(Expected expected) {
        if (expected instanceof Items items) {
            return switch (items.kind()) {
                case MAP -> ReplyType.MAP;
                case SET -> ReplyType.SET;
                case PUSH -> ReplyType.REPLY;
                case ARRAY, PAIRS, FLAT -> ReplyType.LIST;
            };
        } else if (expected instanceof Expected.Unordered unordered) {
            return typeOf(unordered.items());
        } else if (expected instanceof Expected.Matches matches) {
            return matches.type();
        } else if (expected instanceof Expected.Between) {
            return ReplyType.INTEGER;
        }
        return expected instanceof Expected.Value value
                ? SCALAR_TYPES.get(value.reply().getClass())
                : null;
    }
}
