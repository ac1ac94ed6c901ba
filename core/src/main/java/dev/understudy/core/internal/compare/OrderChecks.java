package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.SortArguments;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Checks for replies whose order is not fixed. */
public final class OrderChecks {
    private OrderChecks() {}

    /** The same elements, each as often. A map's elements are its pairs. */
    public static Outcome unordered(Reply expected, Reply actual) {
        return unordered(expected, actual, expected instanceof Reply.Map ? 2 : 1);
    }

    /** The same groups of {@code width} elements, each as often. */
    public static Outcome unordered(Reply expected, Reply actual, int width) {
        if (!(expected instanceof Reply.Aggregate) || expected.getClass() != actual.getClass()) {
            return Check.exact(expected, actual);
        }
        List<Reply> wanted = Fields.elements(expected);
        List<Reply> given = Fields.elements(actual);
        Map<List<Reply>, Integer> unmatched = new HashMap<>();
        Fields.groups(wanted, width).forEach(group -> unmatched.merge(group, 1, Integer::sum));
        int position = 0;
        for (List<Reply> group : Fields.groups(given, width)) {
            if (unmatched.merge(group, -1, Integer::sum) < 0) {
                return wanted.size() == given.size()
                        ? stranger(group, position, Fields.groups(wanted, width))
                        : Check.length(wanted.size(), given.size()).at(position);
            }
            position += width;
        }
        return wanted.size() == given.size()
                ? Outcome.MATCH
                : Check.length(wanted.size(), given.size()).at(given.size());
    }

    static Outcome functionList(Reply expected, Reply actual) {
        Check library = Check.fields(name -> name.equals("functions") ? OrderChecks::unordered : Check::exact);
        return Check.each(library).apply(inOrderOf(actual, expected), actual);
    }

    /** The arguments do not tell a set, whose order is open, from a list, whose order is fixed. */
    static Outcome partialSort(byte[][] command, Reply expected, Reply actual) {
        Check anyValue = (left, right) ->
                left instanceof Reply.Nil || right instanceof Reply.Nil ? Outcome.MATCH : Check.shape(left, right);
        Outcome loose = SortArguments.of(command).limited()
                ? Check.each(anyValue).apply(expected, actual)
                : unordered(expected, actual);
        return loose.and(new NotComparable(Reason.NONDETERMINISTIC));
    }

    /** Only WITHDIST shows which places tie. COUNT may cut through the last tie, and so keep other places. */
    static Outcome byDistance(byte[][] command, Reply expected, Reply actual) {
        List<Reply> wanted = Fields.elements(expected);
        boolean withDistances = Arguments.has(command, 4, "withdist");
        Check row = (left, right) ->
                Check.elements(left, right, index -> index == 1 && withDistances ? Check::exact : Check::shape);
        Outcome outcome = Check.each((left, right) ->
                        left instanceof Reply.Aggregate ? row.apply(left, right) : Check.shape(left, right))
                .apply(expected, actual);
        if (outcome instanceof Difference || wanted.isEmpty()) {
            return outcome;
        }
        int certain = wanted.size();
        if (Arguments.integer(command, Arguments.find(command, 4, "count") + 1, 0) == wanted.size()) {
            Reply last = Fields.get(wanted.get(certain - 1), 1);
            while (certain > 0 && (!withDistances || Objects.equals(last, Fields.get(wanted.get(certain - 1), 1)))) {
                certain--;
            }
        }
        return unordered(
                        new Reply.Array(wanted.subList(0, certain)),
                        new Reply.Array(Fields.elements(actual).subList(0, certain)))
                .and(new NotComparable(Reason.NONDETERMINISTIC));
    }

    /** Says as exactly as it can what is wrong with a group that has no counterpart. */
    private static Outcome stranger(List<Reply> group, int position, List<List<Reply>> wanted) {
        if (wanted.contains(group)) {
            return new Difference(Kind.VALUE, "an element is repeated").at(position);
        }
        for (List<Reply> other : wanted) {
            if (group.size() == 2 && other.size() == 2 && other.get(0).equals(group.get(0))) {
                return Check.exact(other.get(1), group.get(1)).at(position + 1);
            }
        }
        boolean knownType = wanted.stream()
                .anyMatch(other -> other.get(0).getClass() == group.get(0).getClass());
        Outcome type = knownType ? Outcome.MATCH : Check.shape(wanted.get(0).get(0), group.get(0));
        return type.and(new Difference(Kind.VALUE, "an element that should not be there"))
                .at(position);
    }

    /** The libraries, in the order in which the model names them. */
    private static Reply inOrderOf(Reply model, Reply libraries) {
        if (!(libraries instanceof Reply.Aggregate aggregate)) {
            return libraries;
        }
        List<String> names =
                Fields.elements(model).stream().map(OrderChecks::libraryName).toList();
        return aggregate.with(aggregate.elements().stream()
                .sorted(Comparator.comparingInt(library -> names.indexOf(libraryName(library))))
                .toList());
    }

    private static String libraryName(Reply library) {
        return Fields.text(Fields.get(library, "library_name"));
    }
}
